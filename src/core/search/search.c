#include "core/search/search.h"

#include "core/format/simd.h"

const PieceList all_pieces;

void
search_begin(Search *search, const Pieces *pieces, Goal goal)
{
	/* Field by field: clearing the buffers would cost as much as a search. */
	search->pieces = pieces;
	search->label = 0;
	search->group = (Slice){0, pieces->count};
	search->sloped = false;
	search->goal = goal;
	search->direction = LIGHTEST_FIRST;
	search->enough = UINT64_MAX;
	search->wanted = NULL;
	search->next_tree = NULL;
	search->structure = "none";
	search->singles = search->lent_singles = search->first_singles;
	search->single_capacity = COUNT_OF(search->first_singles);
	search->runs = search->first_runs;
	search->run_capacity = COUNT_OF(search->first_runs);
	search_clear(search);
}

void
search_release(const Search *search)
{
	if (search->singles != search->lent_singles)
		host_free(search->singles);
	if (search->runs != search->first_runs)
		host_free(search->runs);
}

static void *
grow_buffer(const Search *search, void *buffer, const void *first_buffer, size_t *capacity,
			size_t element_size)
{
	size_t size = *capacity * element_size;

	if (*capacity > 2 * (size_t) search->pieces->count)
		fail_damaged("A search finds more pieces than there are");
	*capacity *= 4;
	return buffer == first_buffer ? memcpy(host_alloc(4 * size), buffer, size)
								  : host_resize(buffer, size, 4 * size);
}

void
search_grow_singles(Search *search)
{
	search->singles = grow_buffer(search, search->singles, search->lent_singles,
								  &search->single_capacity, sizeof(*search->singles));
}

void
search_add_signed_run(Search *search, const PieceList *list, Slice slice, int sign)
{
	ASSERT(sign == 1 || (sign == -1 && (search->goal == GOAL_COUNT || search->goal == GOAL_SUM)));
	search->count += slice_size(slice) * (uint64_t) sign;
	if (search->goal == GOAL_COUNT || slice.from >= slice.to)
		return;
	if (search->run_count == search->run_capacity)
		search->runs = grow_buffer(search, search->runs, search->first_runs, &search->run_capacity,
								   sizeof(*search->runs));
	search->runs[search->run_count++] = (Run){list, slice, sign};
}

void
search_add_mask(Search *search, const PieceList *list, uint32_t first, uint32_t mask)
{
	uint32_t count = count_bits(mask);

	search->count += count;
	if (search->goal == GOAL_COUNT)
		return;
	if (search->single_count + count > search->single_capacity)
		search_grow_singles(search);

	uint32_t *next = search->singles + search->single_count;

	search->single_count += count;
	if (list->entries.count == 0)
		FOR_EACH_BIT (bit, mask)
			*next++ = first + bit;
	else
		FOR_EACH_BIT (bit, mask)
			*next++ = piece_list_get(list, first + bit);
}

/* The bounding test on up to a node's worth of positions. */
static uint32_t
region_mask(const Search *search, const PieceList *list, uint32_t first, uint32_t count)
{
	const Pieces *pieces = search->pieces;
	const Region *region = &search->region;
	uint32_t mask = (1U << count) - 1;

	for (uint32_t axis = 0; mask && axis < pieces->axis_count; axis++)
	{
		ColumnView lo = piece_list_view(list, &pieces->lo[axis]);
		ColumnView hi = piece_list_view(list, &pieces->hi[axis]);

		mask &= view_at_least(region->inside ? lo : hi, first, count, region->min[axis]) &
				view_at_most(region->inside ? hi : lo, first, count, region->max[axis]);
	}
	return mask;
}

/* A segment whose box meets the window can miss it only if it sticks out on both axes. */
static uint32_t
past_corners(const Search *search, uint32_t first, uint32_t count)
{
	const Pieces *pieces = search->pieces;
	uint32_t mask = UINT32_MAX;

	for (uint32_t axis = 0; axis < 2; axis++)
		mask &= ~(view_at_least((ColumnView){&pieces->lo[axis], NULL}, first, count,
								search->region.min[axis]) &
				  view_at_most((ColumnView){&pieces->hi[axis], NULL}, first, count,
							   search->region.max[axis]));
	return mask;
}

static bool
meets_window(const Search *search, uint32_t piece)
{
	Segment segment = piece_segment(search->pieces, piece);

	return segment_meets(&segment, &search->window);
}

bool
search_accepts(const Search *search, uint32_t piece)
{
	const Pieces *pieces = search->pieces;
	const Region *region = &search->region;

	/* Last axis first: the trees have mostly settled the earlier ones. */
	for (uint32_t axis = pieces->axis_count; axis-- > 0;)
	{
		const Column *lo = &pieces->lo[axis];
		const Column *hi = &pieces->hi[axis];

		if (column_get(region->inside ? lo : hi, piece) < region->min[axis] ||
			column_get(region->inside ? hi : lo, piece) > region->max[axis])
			return false;
	}
	return !search->sloped || meets_window(search, piece);
}

void
search_scan_node(Search *search, Slice slice, uint32_t candidates, uint32_t through)
{
	uint32_t count = slice_size(slice);
	uint32_t mask = candidates & region_mask(search, &all_pieces, slice.from, count);
	uint32_t open = search->sloped ? mask & ~through : 0;

	FOR_EACH_BIT (bit, open ? open & past_corners(search, slice.from, count) : 0)
		if (!meets_window(search, slice.from + bit))
			mask &= ~(1U << bit);
	if (mask)
		search_add_mask(search, &all_pieces, slice.from, mask);
}

void
search_scan(Search *search, const PieceList *list, Slice slice)
{
	if (list->entries.count > 0)
	{
		for (uint32_t position = slice.from; position < slice.to; position++)
		{
			uint32_t piece = piece_list_get(list, position);

			if (search_accepts(search, piece))
				search_add(search, piece);
		}
		return;
	}

	for (uint32_t first = slice.from; first < slice.to && !search_is_done(search);
		 first += NODE_SIZE)
		search_scan_node(search, (Slice){first, LESSER(first + NODE_SIZE, slice.to)}, UINT32_MAX,
						 0);
}

void
search_prefetch_scan(const Search *search, uint32_t first)
{
	for (uint32_t axis = 0; axis < search->pieces->axis_count; axis++)
	{
		column_prefetch(&search->pieces->lo[axis], first, 1);
		column_prefetch(&search->pieces->hi[axis], first, 1);
	}
	search_prefetch(search, first, NODE_SIZE);
}

void
search_absorb(Search *search, const Search *other)
{
	uint64_t count = search->count + other->count;

	ASSERT(other->goal == search->goal);
	for (size_t i = 0; i < other->single_count; i++)
		search_add(search, other->singles[i]);
	for (size_t i = 0; i < other->run_count; i++)
		search_add_signed_run(search, other->runs[i].list, other->runs[i].slice,
							  other->runs[i].sign);
	search->count = count;
}

void
search_check_count(const Search *search)
{
	if (search->count > search->pieces->count)
		fail_damaged("A search finds more pieces than there are");
}

void
search_flatten(Search *search)
{
	search_check_count(search);
	while (search->single_capacity < search->count)
		search_grow_singles(search);
	for (size_t i = 0; i < search->run_count; i++)
	{
		Run run = search->runs[i];

		ASSERT(run.sign == 1);
		for (uint32_t position = run.slice.from; position < run.slice.to; position++)
			search->singles[search->single_count++] = piece_list_get(run.list, position);
	}
	search->run_count = 0;
}

void
search_filter(Search *search)
{
	size_t kept = 0;

	search_flatten(search);
	for (size_t i = 0; i < search->single_count; i++)
		if (search_accepts(search, search->singles[i]))
			search->singles[kept++] = search->singles[i];
	search->count = search->single_count = kept;
}
