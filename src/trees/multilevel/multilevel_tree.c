#include "trees/multilevel/multilevel_tree.h"

#include "trees/rtree/rtree.h"

/* A tier is a range tree's nodes of one size.  Below the first, pieces are tested one by one. */
#define FIRST_TIER_BITS 6
#define TIER_BITS 4
#define MAX_TIERS 6

/* A tier with fewer nodes than this would save less than it costs. */
#define MIN_TIER_NODES 4

/* What an entry of a list takes at the least, in any index large enough for it to matter. */
#define ENTRY_SIZE 2

/* The R-tree answers nearly everything if an average point lies in no more of its leaves. */
#define MAX_TIGHT_OVERLAP 8

typedef struct TreeLevel
{
	bool coarse;          /* it has no first tier */
	AxisIndex axis_index; /* before the last axis, only its endpoints */
	uint32_t tier_count;
	struct TreeLevel *tiers[MAX_TIERS];
	SegmentTree segment_tree;
	struct TreeLevel *subsets; /* the next level on its nodes; NULL if none is needed */
} TreeLevel;

static inline uint32_t
tier_node_size(uint32_t tier)
{
	return 1U << (FIRST_TIER_BITS + tier * TIER_BITS);
}

static uint32_t
tiers_for(uint32_t largest_group)
{
	uint32_t count = 0;

	while (count < MAX_TIERS && tier_node_size(count) <= largest_group / MIN_TIER_NODES)
		count++;
	return count;
}

/* The lists that the range trees alone put a piece in, to give up early on what cannot fit. */
static uint64_t
least_lists(uint32_t largest_group, uint32_t axis_count)
{
	uint64_t lists = 1;

	for (uint32_t tier = 0; axis_count > 1 && tier < tiers_for(largest_group); tier++)
		lists += least_lists(tier_node_size(tier), axis_count - 1);
	return lists;
}

static TreeLevel *build_level(const BuildInput *input, const PieceGroups *groups, uint32_t axis,
							  int features);

static TreeLevel *
build_tier(const BuildInput *input, const EndpointsInput *sorted, uint32_t tier, int features)
{
	uint32_t size = tier_node_size(tier);
	uint32_t node_count = sorted->groups->count / size;
	PieceGroups nodes = {node_count * size, sorted->by_lo.pieces, node_count,
						 NEW_ARRAY(uint32_t, node_count + 1)};

	for (uint32_t node = 0; node <= node_count; node++)
		nodes.starts[node] = node * size;

	TreeLevel *level = build_level(input, &nodes, sorted->axis + 1, features);

	host_free(nodes.starts);
	return level;
}

static TreeLevel *
build_level(const BuildInput *input, const PieceGroups *groups, uint32_t axis, int features)
{
	TreeLevel *level = NEW_ZEROED(TreeLevel, 1);
	uint32_t largest = groups_largest(groups);

	if (!writer_has_room(input->writer, least_lists(largest, input->axis_count - axis) *
											groups->count * ENTRY_SIZE))
		return level;
	if (axis == input->axis_count - 1)
	{
		axis_index_build(&level->axis_index, input, groups, axis, features);
		return level;
	}

	level->coarse = features & MULTILEVEL_MAY_BE_COARSE;

	bool needs_segment_tree = !input->points_only[axis] && largest > tier_node_size(0);
	EndpointsInput sorted = endpoints_build(&level->axis_index.endpoints, input, groups, axis,
											ORDER_PIECES, needs_segment_tree ? ORDER_PIECES : 0);

	if (needs_segment_tree)
	{
		PieceGroups subsets = segment_tree_build(&level->segment_tree, input, &sorted,
												 level->coarse ? COARSE_LEAF_BITS : LEAF_BITS);

		level->subsets = build_level(input, &subsets, axis + 1, features);
		groups_free(&subsets);
	}
	level->tier_count = tiers_for(largest);
	for (uint32_t tier = level->coarse; tier < level->tier_count; tier++)
		level->tiers[tier] = build_tier(input, &sorted, tier, features);
	endpoints_input_free(&sorted);
	return level;
}

static TreeLevel *
serde_level(TreeLevel *level, const Pieces *pieces, uint32_t axis, Directory *directory)
{
	level = serde_struct(directory, level, sizeof(TreeLevel));
	axis_index_serde(&level->axis_index, pieces, axis, directory);
	if (axis == pieces->axis_count - 1)
		return level;

	SERDE(directory, level->tier_count, MAX_TIERS);
	SERDE(directory, level->coarse, 1);
	for (uint32_t tier = level->coarse; tier < level->tier_count; tier++)
		level->tiers[tier] = serde_level(level->tiers[tier], pieces, axis + 1, directory);
	if (serde_number(directory, level->subsets != NULL, 1))
	{
		segment_tree_serde(&level->segment_tree, directory);
		level->subsets = serde_level(level->subsets, pieces, axis + 1, directory);
	}
	return level;
}

static void search_level(const TreeLevel *level, Slice group, Search *search);

/* The slice is whole nodes of the tier below this one. */
static void
search_below_tier(const TreeLevel *level, uint32_t tier, Slice slice, Search *search)
{
	if (tier <= level->coarse)
	{
		search_scan(search, &level->axis_index.endpoints.by_lo.list, slice);
		return;
	}
	for (uint32_t size = tier_node_size(tier - 1); slice.from < slice.to && !search_is_done(search);
		 slice.from += size)
		search_level(level->tiers[tier - 1], (Slice){slice.from, slice.from + size}, search);
}

static void
search_starts(const TreeLevel *level, Slice slice, Search *search)
{
	uint32_t tier = 0;

	for (; tier < level->tier_count; tier++)
	{
		uint32_t size = tier_node_size(tier);
		Slice nodes = {divide_up(slice.from, size), slice.to / size};

		if (nodes.from >= nodes.to)
			break;
		search_below_tier(level, tier, (Slice){slice.from, nodes.from * size}, search);
		search_below_tier(level, tier, (Slice){nodes.to * size, slice.to}, search);
		slice = (Slice){nodes.from * size, nodes.to * size};
	}
	search_below_tier(level, tier, slice, search);
}

static void
search_stabbed(const TreeLevel *level, Slice group, uint32_t cell, Search *search)
{
	Stab stab;

	segment_tree_stab(&level->segment_tree, &level->axis_index.endpoints, search->pieces, group,
					  cell, &stab);
	for (uint32_t i = 0; i < stab.loose_count; i++)
		if (search_accepts(search, stab.loose[i]))
			search_add(search, stab.loose[i]);
	for (uint32_t node = stab.leaf; node > 0 && !search_is_done(search); node /= 2)
		search_level(level->subsets, column_slice(&level->segment_tree.node_starts, node), search);
}

static void
search_level(const TreeLevel *level, Slice group, Search *search)
{
	const SortedPieces *by_lo = &level->axis_index.endpoints.by_lo;
	const Region *region = &search->region;
	uint32_t axis = level->axis_index.endpoints.axis;

	if (group.from >= group.to)
		return;
	if (axis == search->pieces->axis_count - 1)
		axis_index_search(&level->axis_index, group, search);
	else if (slice_size(group) <= tier_node_size(0))
		search_scan(search, &by_lo->list, group);
	else if (!level->subsets)
		search_starts(level, order_within(by_lo, group, region, axis), search);
	else
	{
		search_stabbed(level, group, region->min[axis], search);
		if (region->min[axis] < region->max[axis])
			search_starts(level,
						  look_up_both(lookup_above(by_lo, group, region->min[axis]),
									   lookup_above(by_lo, group, region->max[axis])),
						  search);
	}
}

static void *
build_multilevel_tree(const BuildInput *input, int features)
{
	/* On two axes, counts come from a BoxCount. */
	if (input->axis_count > 2 || input->weights)
		features |= AXIS_TOTALS;
	if ((features & MULTILEVEL_MAY_BE_COARSE) && !leaves_overlap_at_most(input, MAX_TIGHT_OVERLAP))
		features &= ~MULTILEVEL_MAY_BE_COARSE;
	return build_level(input, &input->all, 0, features);
}

static void *
serde_multilevel_tree(void *tree, const Pieces *pieces, Directory *directory)
{
	return serde_level(tree, pieces, 0, directory);
}

static bool
search_multilevel_tree(const void *tree, Search *search)
{
	if (!search_is_overlap(search))
		return false;
	search_level(tree, search->group, search);
	return true;
}

const TreeOps multilevel_tree_ops = {.min_axes = 2,
									 .max_axes = MAX_AXES,
									 .build = build_multilevel_tree,
									 .serde = serde_multilevel_tree,
									 .search = search_multilevel_tree};
