#include "trees/multilevel/axis_index.h"

static CanonicalLists *
build_canonical_lists(const Draft *draft, const EndpointsDraft *sorted)
{
	CanonicalLists *lists = NEW_ZEROED(CanonicalLists, 1);
	Members subsets = segment_tree_build(&lists->tree, draft, sorted, LEAF_BITS);

	piece_list_build(&lists->subsets, draft, subsets.pieces, subsets.count, LIST_BEST);
	members_free(&subsets);
	return lists;
}

static int
what_ends_keep(const Draft *draft, int features)
{
	int keys = features & LINE_FAST_KEYS ? ORDER_FAST_KEYS : 0;
	bool subtracts = features & (LINE_TOTALS | LINE_TIMELINE);

	if (subtracts && draft->weights)
		return ORDER_PIECES | LIST_SUMS | keys;
	if (features & LINE_SEGMENT_TREE)
		return ORDER_PIECES | keys;
	if (subtracts)
		return keys ? keys : ORDER_PACKED_KEYS;
	return 0;
}

void
line_build(Line *line, const Draft *draft, const Members *members, uint32_t axis, int features)
{
	if (draft->thin[axis])
		features &= LINE_TIMELINE;
	if ((features & LINE_TOP) && draft->weights)
		features |= LINE_INTERVAL_TREE;

	EndpointsDraft sorted =
		endpoints_build(&line->endpoints, draft, members, axis,
						ORDER_PIECES | LIST_SUMS | LIST_BEST, what_ends_keep(draft, features));

	line->has_totals = features & LINE_TOTALS;
	if (features & LINE_REACH)
		line->reach = reach_build(draft->writer, members, &sorted.by_lo, draft->hi[axis]);
	if (features & LINE_INSIDE)
	{
		line->inside = NEW_ZEROED(PrioritySearchTree, 1);
		pst_build(line->inside, draft->writer, draft->hi[axis], sorted.by_lo.pieces, members->count,
				  AT_MOST);
	}
	if (features & LINE_INTERVAL_TREE)
		line->intervals = interval_tree_build(draft, &sorted);
	if (features & LINE_SEGMENT_TREE)
		line->segments = build_canonical_lists(draft, &sorted);
	if (line->has_totals && draft->weights)
		line->best = best_table_build(draft, &sorted);
	if (features & LINE_TIMELINE)
		line->timeline = timeline_build(draft, &sorted);
	endpoints_draft_free(&sorted);
}

#define TRANSFER_OPTIONAL(directory, part)                                                         \
	((part) = transfer_optional(directory, part, sizeof(*(part))))

void
line_transfer(Line *line, const Pieces *pieces, uint32_t axis, Directory *directory)
{
	endpoints_transfer(&line->endpoints, pieces, axis, directory);
	TRANSFER(directory, line->has_totals, 1);
	if (TRANSFER_OPTIONAL(directory, line->reach))
		reach_transfer(line->reach, directory);
	if (TRANSFER_OPTIONAL(directory, line->inside))
		pst_transfer(line->inside, directory);
	if (TRANSFER_OPTIONAL(directory, line->intervals))
		interval_tree_transfer(line->intervals, directory);
	if (TRANSFER_OPTIONAL(directory, line->segments))
	{
		segment_tree_transfer(&line->segments->tree, directory);
		piece_list_transfer(&line->segments->subsets, directory);
	}
	if (TRANSFER_OPTIONAL(directory, line->best))
		best_table_transfer(line->best, directory);
	if (TRANSFER_OPTIONAL(directory, line->timeline))
		timeline_transfer(line->timeline, directory);
}

static void
stab_canonical_lists(const Line *line, Slice group, uint32_t cell, Search *search)
{
	const CanonicalLists *lists = line->segments;
	Stab stab;

	segment_tree_stab(&lists->tree, &line->endpoints, search->pieces, group, cell, &stab);
	for (uint32_t node = stab.leaf; node > 0; node /= 2)
		search_add_run(search, &lists->subsets, column_slice(&lists->tree.node_starts, node));
	for (uint32_t i = 0; i < stab.loose_count; i++)
		search_add(search, stab.loose[i]);
}

/* Adds the intervals over the region's least cell, by which the starts have come to "started". */
static inline void
stab(const Line *line, Slice group, uint32_t started, Search *search)
{
	const Endpoints *endpoints = &line->endpoints;
	uint32_t cell = search->region.min[endpoints->axis];

	if (search->goal == GOAL_BEST && line->best)
		best_table_stab(line->best, endpoints, group, cell, search);
	else if (line->reach && !(search->goal == GOAL_TOP && line->intervals))
		reach_search(line->reach, &endpoints->by_lo.list, &search->pieces->hi[endpoints->axis],
					 (Slice){group.from, started}, cell, search);
	else if (line->intervals)
		interval_tree_stab(line->intervals, endpoints->axis, group, started, search);
	else if (line->segments)
		stab_canonical_lists(line, group, cell, search);
	else
		fail_damaged("Intervals have no tree");
}

static inline void
subtract_ends(const Endpoints *endpoints, Slice group, Search *search)
{
	Progress over = endpoints_across(endpoints, group, search->region.min[endpoints->axis],
									 search->region.max[endpoints->axis]);

	search_add_run(search, &endpoints->by_lo.list, (Slice){group.from, over.started});
	search_add_signed_run(search, &endpoints->by_hi.list, (Slice){group.from, over.ended}, -1);
}

static inline void
find_overlaps(const Line *line, Slice group, Search *search)
{
	const CellOrder *by_lo = &line->endpoints.by_lo;
	uint32_t axis = line->endpoints.axis;
	bool is_stab = search->region.min[axis] == search->region.max[axis];
	Lookup ends[] = {lookup_above(by_lo, group, search->region.min[axis]),
					 lookup_above(by_lo, group, search->region.max[axis])};

	if (is_stab && search->goal == GOAL_BEST && line->best)
	{
		best_table_stab(line->best, &line->endpoints, group, search->region.min[axis], search);
		return;
	}
	lookups_narrow(ends, is_stab ? 1 : 2);
	if (line->reach)
		reach_expect(line->reach, &by_lo->list, &search->pieces->hi[axis], ends[0].slice.from,
					 search);

	uint32_t started = lookup_finish(&ends[0]);

	if (!is_stab)
		search_add_run(search, &by_lo->list, (Slice){started, lookup_finish(&ends[1])});
	stab(line, group, started, search);
}

bool
line_search(const Line *line, Slice group, Search *search)
{
	const CellOrder *by_lo = &line->endpoints.by_lo;
	uint32_t axis = line->endpoints.axis;
	uint32_t min = search->region.min[axis];
	uint32_t max = search->region.max[axis];
	const Column *hi = &search->pieces->hi[axis];

	if (group.from >= group.to)
		return true;
	if (search->pieces->thin[axis])
	{
		search_add_run(search, &by_lo->list, order_within(by_lo, group, &search->region, axis));
		return true;
	}
	if (UNLIKELY(search->region.inside))
	{
		if (line->inside)
			pst_search(line->inside, &(HalfOpen){&by_lo->list, hi, AT_MOST, max},
					   order_within(by_lo, group, &search->region, axis), search);
		return line->inside != NULL;
	}
	if (UNLIKELY(min > max))
	{
		if (line->reach)
			reach_search(line->reach, &by_lo->list, hi,
						 (Slice){group.from, order_above(by_lo, group, max)}, min, search);
		return line->reach != NULL;
	}
	if (line->has_totals && (search->goal == GOAL_COUNT || search->goal == GOAL_SUM))
		subtract_ends(&line->endpoints, group, search);
	else
		find_overlaps(line, group, search);
	return true;
}
