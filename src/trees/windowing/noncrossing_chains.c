#include "trees/windowing/noncrossing_chains.h"

#include <math.h>

enum
{
	NEAR,
	FAR,
	WALL_COUNT
};

typedef struct Spanning
{
	uint32_t piece;
	uint32_t chain;
	Height heights[WALL_COUNT];
} Spanning;

/* One slab at a time, with room for the largest. */
typedef struct Slab
{
	const Segment *segments;
	uint32_t axis;
	double walls[WALL_COUNT];
	uint32_t count;
	Spanning *spanning;
	Pair *order;
	Pair *scratch;
	uint32_t *tops; /* of each chain */
} Slab;

static inline int
compare_at(const Slab *slab, uint32_t wall, const Spanning *a, const Spanning *b)
{
	Height first = a->heights[wall];
	Height second = b->heights[wall];
	double error = first.error + second.error;

	if (error == 0 || fabs(first.value - second.value) > error)
		return COMPARE(first.value, second.value);
	return height_compare(&slab->segments[a->piece], &slab->segments[b->piece], slab->axis,
						  slab->walls[wall]);
}

static int
compare_spanning(const void *context, uint32_t a, uint32_t b)
{
	const Slab *slab = context;
	const Spanning *first = &slab->spanning[a];
	const Spanning *second = &slab->spanning[b];
	int order = compare_at(slab, NEAR, first, second);

	if (order == 0)
		order = compare_at(slab, FAR, first, second);
	return order ? order : COMPARE(first->piece, second->piece);
}

static void
load_slab(Slab *slab, const uint32_t *pieces, uint32_t count)
{
	uint32_t axis = slab->axis;

	slab->count = count;
	shared_stretch(slab->segments, pieces, count, axis, slab->walls);
	for (uint32_t i = 0; i < count; i++)
	{
		Spanning *segment = &slab->spanning[i];

		poll_sometimes(i);
		segment->piece = pieces[i];
		for (uint32_t wall = 0; wall < WALL_COUNT; wall++)
			segment->heights[wall] =
				height_estimate(&slab->segments[pieces[i]], axis, slab->walls[wall]);
		slab->order[i] = (Pair){key_from_double(segment->heights[NEAR].value).head, i};
	}

	/* The estimates do nearly all the sorting; the exact pass then has little to move. */
	sort_pairs(slab->order, count, slab->scratch);
	sort_pairs_by(slab->order, count, compare_spanning, slab);
}

/*
 * Patience sorting: from the lowest at the near wall up, each goes on the
 * highest chain that is not above it at the far wall.  Returns the chains used.
 */
static uint32_t
assign_chains(Slab *slab)
{
	uint32_t chain_count = 0;

	for (uint32_t i = 0; i < slab->count; i++)
	{
		Spanning *segment = &slab->spanning[slab->order[i].value];
		uint32_t from = 0;

		poll_sometimes(i);
		for (uint32_t to = chain_count; from < to;)
		{
			uint32_t middle = from + (to - from) / 2;

			if (compare_at(slab, FAR, &slab->spanning[slab->tops[middle]], segment) <= 0)
				to = middle;
			else
				from = middle + 1;
		}
		segment->chain = from;
		slab->tops[from] = slab->order[i].value;
		chain_count += from == chain_count;
	}
	return chain_count;
}

/* "starts" has the slab's first position, and gets the end of each chain after it. */
static void
lay_out_chains(const Slab *slab, uint32_t chain_count, uint32_t *starts, uint32_t *pieces)
{
	uint32_t *next = starts + 1;

	memset(next, 0, chain_count * sizeof(*next));
	for (uint32_t i = 0; i < slab->count; i++)
		next[slab->spanning[i].chain]++;
	for (uint32_t chain = 0, position = starts[0]; chain < chain_count; chain++)
	{
		position += next[chain];
		next[chain] = position - next[chain];
	}
	for (uint32_t i = 0; i < slab->count; i++)
	{
		const Spanning *segment = &slab->spanning[slab->order[i].value];

		pieces[next[segment->chain]++] = segment->piece;
	}
}

void
chains_build(Chains *chains, const BuildInput *input, uint32_t axis, PieceGroups *slabs)
{
	uint32_t largest = groups_largest(slabs);
	Slab slab = {.segments = input->segments,
				 .axis = axis,
				 .spanning = NEW_ARRAY(Spanning, largest),
				 .order = NEW_ARRAY(Pair, largest),
				 .scratch = NEW_ARRAY(Pair, largest),
				 .tops = NEW_ARRAY(uint32_t, largest)};
	uint32_t *slab_starts = NEW_ZEROED(uint32_t, slabs->group_count + 1);
	uint32_t *chain_starts = NEW_ZEROED(uint32_t, 1);
	size_t capacity = 1;
	uint32_t total = 0;

	for (uint32_t group = 0; group < slabs->group_count; slab_starts[++group] = total)
	{
		Slice slice = groups_slice(slabs, group);

		if (slice.from == slice.to)
			continue;
		host_poll();
		load_slab(&slab, slabs->pieces + slice.from, slice_size(slice));

		uint32_t chain_count = assign_chains(&slab);

		RESERVE(chain_starts, capacity, total + chain_count + 1);
		lay_out_chains(&slab, chain_count, chain_starts + total, slabs->pieces);
		total += chain_count;
	}

	chains->slab_starts = write_packed(input->writer, slab_starts, slabs->group_count + 1);
	chains->chain_starts = write_packed(input->writer, chain_starts, total + 1);
	chains->pieces = write_packed(input->writer, slabs->pieces, slabs->count);
	host_free(chain_starts);
	host_free(slab_starts);
	host_free(slab.tops);
	host_free(slab.scratch);
	host_free(slab.order);
	host_free(slab.spanning);
}

void
chains_serde(Chains *chains, Directory *directory)
{
	serde_column(directory, &chains->slab_starts);
	serde_column(directory, &chains->chain_starts);
	serde_column(directory, &chains->pieces);
}
