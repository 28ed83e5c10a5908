#include "trees/multilevel/axis_index.h"

static int
what_ends_keep(const BuildInput *input, int features)
{
	int keys = features & AXIS_FAST_KEYS ? ORDER_FAST_KEYS : 0;
	bool subtracts = features & (AXIS_TOTALS | AXIS_DEPTH_PROFILE);

	if (subtracts && input->weights)
		return ORDER_PIECES | LIST_SUMS | keys;
	if (features & AXIS_SEGMENT_TREE)
		return ORDER_PIECES | keys;
	if (subtracts)
		return keys ? keys : ORDER_PACKED_KEYS;
	return 0;
}

void
axis_index_build(AxisIndex *line, const BuildInput *input, const PieceGroups *groups, uint32_t axis,
				 int features)
{
	if (input->points_only[axis])
		features &= AXIS_DEPTH_PROFILE;
	if ((features & AXIS_TOP) && input->weights)
		features |= AXIS_INTERVAL_TREE;

	EndpointsInput sorted =
		endpoints_build(&line->endpoints, input, groups, axis, ORDER_PIECES | LIST_SUMS | LIST_BEST,
						what_ends_keep(input, features));

	line->has_totals = features & AXIS_TOTALS;
	if (features & AXIS_PST)
		line->pst = interval_pst_build(input->writer, groups, &sorted.by_lo, input->hi[axis]);
	if (features & AXIS_INSIDE)
	{
		line->inside = NEW_ZEROED(PrioritySearchTree, 1);
		pst_build(line->inside, input->writer, input->hi[axis], sorted.by_lo.pieces, groups->count,
				  AT_MOST);
	}
	if (features & AXIS_INTERVAL_TREE)
		line->intervals = interval_tree_build(input, &sorted);
	if (features & AXIS_SEGMENT_TREE)
		line->segments = canonical_lists_build(input, &sorted);
	if (line->has_totals && input->weights)
		line->best = stabbing_minmax_build(input, &sorted);
	if (features & AXIS_DEPTH_PROFILE)
		line->depths = depth_profile_build(input, &sorted);
	endpoints_input_free(&sorted);
}

#define SERDE_OPTIONAL(directory, part) ((part) = serde_optional(directory, part, sizeof(*(part))))

void
axis_index_serde(AxisIndex *line, const Pieces *pieces, uint32_t axis, Directory *directory)
{
	endpoints_serde(&line->endpoints, pieces, axis, directory);
	SERDE(directory, line->has_totals, 1);
	if (SERDE_OPTIONAL(directory, line->pst))
		interval_pst_serde(line->pst, directory);
	if (SERDE_OPTIONAL(directory, line->inside))
		pst_serde(line->inside, directory);
	if (SERDE_OPTIONAL(directory, line->intervals))
		interval_tree_serde(line->intervals, directory);
	if (SERDE_OPTIONAL(directory, line->segments))
		canonical_lists_serde(line->segments, directory);
	if (SERDE_OPTIONAL(directory, line->best))
		stabbing_minmax_serde(line->best, directory);
	if (SERDE_OPTIONAL(directory, line->depths))
		depth_profile_serde(line->depths, directory);
}

/* Adds the intervals over the region's least cell, by which the starts have come to "started". */
static inline void
stab(const AxisIndex *line, Slice group, uint32_t started, Search *search)
{
	const Endpoints *endpoints = &line->endpoints;
	uint32_t cell = search->region.min[endpoints->axis];

	if (search->goal == GOAL_BEST && line->best)
		stabbing_minmax_stab(line->best, endpoints, group, cell, search);
	else if (line->pst && !(search->goal == GOAL_TOP && line->intervals))
		interval_pst_search(line->pst, &endpoints->by_lo.list, &search->pieces->hi[endpoints->axis],
							(Slice){group.from, started}, cell, search);
	else if (line->intervals)
		interval_tree_stab(line->intervals, endpoints->axis, group, started, search);
	else if (line->segments)
		canonical_lists_stab(line->segments, endpoints, group, cell, search);
	else
		fail_damaged("Intervals have no tree");
}

static inline void
subtract_ends(const Endpoints *endpoints, Slice group, Search *search)
{
	SweepPosition over = endpoints_across(endpoints, group, search->region.min[endpoints->axis],
										  search->region.max[endpoints->axis]);

	search_add_run(search, &endpoints->by_lo.list, (Slice){group.from, over.started});
	search_add_signed_run(search, &endpoints->by_hi.list, (Slice){group.from, over.ended}, -1);
}

static inline void
find_overlaps(const AxisIndex *line, Slice group, Search *search)
{
	const SortedPieces *by_lo = &line->endpoints.by_lo;
	uint32_t axis = line->endpoints.axis;
	bool is_stab = search->region.min[axis] == search->region.max[axis];
	Lookup ends[] = {lookup_above(by_lo, group, search->region.min[axis]),
					 lookup_above(by_lo, group, search->region.max[axis])};

	if (is_stab && search->goal == GOAL_BEST && line->best)
	{
		stabbing_minmax_stab(line->best, &line->endpoints, group, search->region.min[axis], search);
		return;
	}
	lookups_narrow(ends, is_stab ? 1 : 2);
	if (line->pst)
		interval_pst_prefetch(line->pst, &by_lo->list, &search->pieces->hi[axis],
							  ends[0].slice.from, search);

	uint32_t started = lookup_finish(&ends[0]);

	if (!is_stab)
		search_add_run(search, &by_lo->list, (Slice){started, lookup_finish(&ends[1])});
	stab(line, group, started, search);
}

bool
axis_index_search(const AxisIndex *line, Slice group, Search *search)
{
	const SortedPieces *by_lo = &line->endpoints.by_lo;
	uint32_t axis = line->endpoints.axis;
	uint32_t min = search->region.min[axis];
	uint32_t max = search->region.max[axis];
	const Column *hi = &search->pieces->hi[axis];

	if (group.from >= group.to)
		return true;
	if (search->pieces->points_only[axis])
	{
		search_add_run(search, &by_lo->list, order_within(by_lo, group, &search->region, axis));
		return true;
	}
	if (UNLIKELY(search->region.inside))
	{
		if (line->inside)
			pst_search(line->inside, &(PstQuery){&by_lo->list, hi, AT_MOST, max},
					   order_within(by_lo, group, &search->region, axis), search);
		return line->inside != NULL;
	}
	if (UNLIKELY(min > max))
	{
		if (line->pst)
			interval_pst_search(line->pst, &by_lo->list, hi,
								(Slice){group.from, order_above(by_lo, group, max)}, min, search);
		return line->pst != NULL;
	}
	if (line->has_totals && (search->goal == GOAL_COUNT || search->goal == GOAL_SUM))
		subtract_ends(&line->endpoints, group, search);
	else
		find_overlaps(line, group, search);
	return true;
}
