#include "trees/segment_tree/segment_tree.h"

#define MAX_CANONICAL_NODES 64

/* An interval that lies over some leaves from end to end. */
typedef struct Spanner
{
	uint32_t piece;
	Slice leaves;
} Spanner;

typedef struct Spanners
{
	Spanner *items;
	size_t count;
	size_t capacity;
} Spanners;

/* Numbers the events as a sweep meets them; at one cell, ends come before starts. */
static Spanners
find_spanners(const BuildInput *input, const EndpointsInput *sorted, uint32_t leaf_bits,
			  uint32_t *started_before)
{
	uint32_t *first_leaves = NEW_ARRAY(uint32_t, input->all.count);
	Spanners spanners = {0};
	uint32_t event = 0;

	for (Sweep sweep = {.input = sorted}; sweep_next(&sweep);)
		for (SweepPosition at = sweep.before; event < sweep_slot(sweep.after); event++)
		{
			uint32_t leaf = event >> leaf_bits;

			if (leaf << leaf_bits == event)
				started_before[leaf] = at.started;
			if (at.ended == sweep.after.ended)
			{
				first_leaves[piece_at(sorted->by_lo.pieces, at.started++)] = leaf + 1;
				continue;
			}

			uint32_t piece = piece_at(sorted->by_hi.pieces, at.ended++);
			Slice leaves = {first_leaves[piece], leaf};

			if (leaves.from >= leaves.to)
				continue;
			RESERVE(spanners.items, spanners.capacity, spanners.count + 1);
			spanners.items[spanners.count++] = (Spanner){piece, leaves};
		}
	host_free(first_leaves);
	return spanners;
}

static inline uint32_t
canonical_nodes(Slice leaves, uint32_t leaf_count, uint32_t nodes[MAX_CANONICAL_NODES])
{
	uint32_t count = 0;

	for (uint32_t from = leaves.from + leaf_count, to = leaves.to + leaf_count; from < to;
		 from = (from + 1) / 2, to /= 2)
	{
		nodes[count] = from;
		count += from % 2;
		nodes[count] = to - 1;
		count += to % 2;
	}
	return count;
}

/* Leaves the subsets empty if they are too large to be written. */
static PieceGroups
fill_subsets(Writer *writer, const Spanners *spanners, uint32_t leaf_count)
{
	PieceGroups subsets = groups_create(2 * leaf_count);
	uint32_t nodes[MAX_CANONICAL_NODES];
	uint64_t total = 0;

	for (size_t i = 0; i < spanners->count; i++)
	{
		uint32_t count = canonical_nodes(spanners->items[i].leaves, leaf_count, nodes);

		poll_sometimes(i);
		total += count;
		for (uint32_t j = 0; j < count; j++)
			subsets.starts[nodes[j] + 2]++;
	}
	if (!writer_has_room(writer, total * bit_width(spanners->count) / 8))
		return groups_create(2 * leaf_count);

	groups_reserve(&subsets);
	for (size_t i = 0; i < spanners->count; i++)
	{
		uint32_t count = canonical_nodes(spanners->items[i].leaves, leaf_count, nodes);

		poll_sometimes(i);
		for (uint32_t j = 0; j < count; j++)
			groups_place(&subsets, nodes[j], spanners->items[i].piece);
	}
	return subsets;
}

PieceGroups
segment_tree_build(SegmentTree *tree, const BuildInput *input, const EndpointsInput *sorted,
				   uint32_t leaf_bits)
{
	uint32_t count = sorted->groups->count;
	uint32_t leaf_count = (2 * count >> leaf_bits) + 1;
	uint32_t *started_before = NEW_ARRAY(uint32_t, leaf_count + 1);

	ASSERT(leaf_bits <= COARSE_LEAF_BITS && ordering_has_pieces(&sorted->by_hi));
	started_before[leaf_count - 1] = started_before[leaf_count] = count;

	Spanners spanners = find_spanners(input, sorted, leaf_bits, started_before);
	PieceGroups subsets = fill_subsets(input->writer, &spanners, leaf_count);

	tree->leaf_bits = leaf_bits;
	tree->started_before = write_packed(input->writer, started_before, leaf_count + 1);
	tree->node_starts = write_packed(input->writer, subsets.starts, subsets.group_count + 1);
	host_free(started_before);
	if (spanners.items)
		host_free(spanners.items);
	return subsets;
}

void
segment_tree_serde(SegmentTree *tree, Directory *directory)
{
	SERDE(directory, tree->leaf_bits, COARSE_LEAF_BITS);
	serde_column(directory, &tree->started_before);
	serde_column(directory, &tree->node_starts);
}

/* A piece's place in the order of the starts, as one number. */
static inline uint64_t
start_order(const Column *lo, uint32_t piece)
{
	return column_get64(lo, piece) << 32 | piece;
}

void
segment_tree_stab(const SegmentTree *tree, const Endpoints *endpoints, const Pieces *pieces,
				  Slice group, uint32_t cell, Stab *stab)
{
	SweepPosition at = endpoints_at(endpoints, group, cell);

	stab->leaf = stab->loose_count = 0;
	if (at.started <= at.ended)
		return;

	uint32_t leaf = sweep_slot(at) >> tree->leaf_bits;
	Slice starts = column_slice(&tree->started_before, leaf);
	Slice started = slice_clip((Slice){starts.from, at.started}, group);
	Slice ending =
		slice_clip((Slice){at.ended, ((leaf + 1) << tree->leaf_bits) - starts.to}, group);
	const Column *lo = &pieces->lo[endpoints->axis];

	if ((uint64_t) slice_size(started) + slice_size(ending) > 1U << tree->leaf_bits)
		fail_damaged("A leaf of a segment tree holds too much");
	stab->leaf = tree->started_before.count - 1 + leaf;

	for (uint32_t i = started.from; i < started.to; i++)
	{
		uint32_t piece = piece_list_get(&endpoints->by_lo.list, i);

		stab->loose[stab->loose_count] = piece;
		stab->loose_count += column_get(&pieces->hi[endpoints->axis], piece) >= cell;
	}

	/* Of those that end in the leaf, the ones that start in it are done with. */
	uint64_t first_in_leaf =
		slice_size(started) > 0
			? start_order(lo, piece_list_get(&endpoints->by_lo.list, started.from))
			: ((uint64_t) cell + 1) << 32;

	for (uint32_t i = ending.from; i < ending.to; i++)
	{
		uint32_t piece = piece_list_get(&endpoints->by_hi.list, i);

		stab->loose[stab->loose_count] = piece;
		stab->loose_count += start_order(lo, piece) < first_in_leaf;
	}
}
