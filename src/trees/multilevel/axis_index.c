#include "trees/multilevel/axis_index.h"

/* What to store of the order by end; 0 if nothing needs it. */
static int
flags_for_ends(const BuildInput *input, int features)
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

static int
needed_features(int needs, int features)
{
	if (needs != NEED_EVERYTHING)
		features &= ~AXIS_DEPTH_PROFILE;
	if (!(needs & (NEED_COUNT | NEED_SUM)))
		features &= ~AXIS_TOTALS;
	if (!(needs & NEED_WITHIN))
		features &= ~AXIS_INSIDE;
	if (!(needs & NEED_FIRST))
		features &= ~AXIS_TOP;
	return features;
}

void
axis_index_build(AxisIndex *index, const BuildInput *input, const PieceGroups *groups,
				 uint32_t axis, int features)
{
	ASSERT(input->points_only[axis] ||
		   (features & (AXIS_PST | AXIS_INTERVAL_TREE | AXIS_SEGMENT_TREE)));
	features = needed_features(input->needs, features);
	if (input->points_only[axis])
		features &= AXIS_DEPTH_PROFILE;
	if ((features & AXIS_TOP) && input->weights)
		features |= AXIS_INTERVAL_TREE;

	EndpointsInput sorted =
		endpoints_build(&index->endpoints, input, groups, axis,
						ORDER_PIECES | LIST_SUMS | LIST_BEST, flags_for_ends(input, features));

	index->has_totals = features & AXIS_TOTALS;
	if (features & AXIS_PST)
		index->pst = interval_pst_build(input->writer, groups, &sorted.by_lo, input->hi[axis]);
	if (features & AXIS_INSIDE)
	{
		index->inside_pst = NEW_ZEROED(PrioritySearchTree, 1);
		pst_build(index->inside_pst, input->writer, input->hi[axis], sorted.by_lo.pieces,
				  groups->count, AT_MOST);
	}
	if (features & AXIS_INTERVAL_TREE)
		index->interval_tree = interval_tree_build(input, &sorted);
	if (features & AXIS_SEGMENT_TREE)
		index->segment_tree = canonical_lists_build(input, &sorted);
	if (index->has_totals && input->weights && (input->needs & NEED_FIRST))
		index->minmax = stabbing_minmax_build(input, &sorted);
	if (features & AXIS_DEPTH_PROFILE)
		index->depths = depth_profile_build(input, &sorted);
	if (index->depths && input->weights && input->writer->version >= PEAK_SUMS_FORMAT)
		index->peak_sums = peak_sums_build(input, &sorted);
	endpoints_input_free(&sorted);
}

#define SERDE_OPTIONAL(directory, object)                                                          \
	((object) = serde_optional(directory, object, sizeof(*(object))))

void
axis_index_serde(AxisIndex *index, const Pieces *pieces, uint32_t axis, Directory *directory)
{
	endpoints_serde(&index->endpoints, pieces, axis, directory);
	SERDE(directory, index->has_totals, 1);
	if (SERDE_OPTIONAL(directory, index->pst))
		interval_pst_serde(index->pst, directory);
	if (SERDE_OPTIONAL(directory, index->inside_pst))
		pst_serde(index->inside_pst, directory);
	if (SERDE_OPTIONAL(directory, index->interval_tree))
		interval_tree_serde(index->interval_tree, directory);
	if (SERDE_OPTIONAL(directory, index->segment_tree))
		canonical_lists_serde(index->segment_tree, directory);
	if (SERDE_OPTIONAL(directory, index->minmax))
		stabbing_minmax_serde(index->minmax, directory);
	if (SERDE_OPTIONAL(directory, index->depths))
		depth_profile_serde(index->depths, directory);
	if (directory->version >= PEAK_SUMS_FORMAT && SERDE_OPTIONAL(directory, index->peak_sums))
		peak_sums_serde(index->peak_sums, directory);
}

/* Adds the intervals over the region's least cell.  "started" is the first start after it. */
static inline void
stab(const AxisIndex *index, Slice group, uint32_t started, Search *search)
{
	const Endpoints *endpoints = &index->endpoints;
	uint32_t cell = search->region.min[endpoints->axis];

	if (search->goal == GOAL_BEST && index->minmax)
		stabbing_minmax_stab(index->minmax, endpoints, group, cell, search);
	else if (index->pst && !(search->goal == GOAL_TOP && index->interval_tree))
		interval_pst_search(index->pst, &endpoints->by_lo.list,
							&search->pieces->hi[endpoints->axis], (Slice){group.from, started},
							cell, search);
	else if (index->interval_tree)
		interval_tree_stab(index->interval_tree, endpoints->axis, group, started, search);
	else if (index->segment_tree)
		canonical_lists_stab(index->segment_tree, endpoints, group, cell, search);
	else
		fail_damaged("Intervals have no tree");
}

static inline void
add_started_less_ended(const Endpoints *endpoints, Slice group, Search *search)
{
	SweepPosition over = endpoints_across(endpoints, group, search->region.min[endpoints->axis],
										  search->region.max[endpoints->axis]);

	search_add_run(search, &endpoints->by_lo.list, (Slice){group.from, over.started});
	search_add_signed_run(search, &endpoints->by_hi.list, (Slice){group.from, over.ended}, -1);
}

/* The first matches' ids are on their way while the last node of keys is. */
static inline void
find_values(const SortedPieces *values, Slice group, uint32_t axis, Search *search)
{
	Lookup ends[] = {lookup_at_least(values, group, search->region.min[axis]),
					 lookup_above(values, group, search->region.max[axis])};

	lookups_narrow(ends, 2);
	if (values->list.entries.count == 0)
		search_prefetch(search, ends[0].slice.from, NODE_SIZE);
	search_add_run(search, &values->list,
				   (Slice){lookup_finish(&ends[0]), lookup_finish(&ends[1])});
}

static inline void
find_overlaps(const AxisIndex *index, Slice group, Search *search)
{
	const SortedPieces *by_lo = &index->endpoints.by_lo;
	uint32_t axis = index->endpoints.axis;
	bool is_stab = search->region.min[axis] == search->region.max[axis];
	Lookup ends[] = {lookup_above(by_lo, group, search->region.min[axis]),
					 lookup_above(by_lo, group, search->region.max[axis])};

	if (is_stab && search->goal == GOAL_BEST && index->minmax)
	{
		stabbing_minmax_stab(index->minmax, &index->endpoints, group, search->region.min[axis],
							 search);
		return;
	}
	lookups_narrow(ends, is_stab ? 1 : 2);
	if (index->pst)
		interval_pst_prefetch(index->pst, &by_lo->list, &search->pieces->hi[axis],
							  ends[0].slice.from, search);

	uint32_t started = lookup_finish(&ends[0]);

	if (!is_stab)
		search_add_run(search, &by_lo->list, (Slice){started, lookup_finish(&ends[1])});
	stab(index, group, started, search);
}

bool
axis_index_search(const AxisIndex *index, Slice group, Search *search)
{
	const SortedPieces *by_lo = &index->endpoints.by_lo;
	uint32_t axis = index->endpoints.axis;
	uint32_t min = search->region.min[axis];
	uint32_t max = search->region.max[axis];
	const Column *hi = &search->pieces->hi[axis];

	if (group.from >= group.to)
		return true;
	if (search->pieces->points_only[axis])
	{
		find_values(by_lo, group, axis, search);
		return true;
	}
	if (UNLIKELY(search->region.inside))
	{
		if (index->inside_pst)
			pst_search(index->inside_pst, &(PstQuery){&by_lo->list, hi, AT_MOST, max},
					   order_within(by_lo, group, &search->region, axis), search);
		return index->inside_pst != NULL;
	}
	if (UNLIKELY(min > max))
	{
		if (index->pst)
			interval_pst_search(index->pst, &by_lo->list, hi,
								(Slice){group.from, order_above(by_lo, group, max)}, min, search);
		return index->pst != NULL;
	}
	if (index->has_totals && (search->goal == GOAL_COUNT || search->goal == GOAL_SUM))
		add_started_less_ended(&index->endpoints, group, search);
	else
		find_overlaps(index, group, search);
	return true;
}
