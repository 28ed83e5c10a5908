#include "trees/multilevel/multilevel_tree.h"

#include "trees/rtree/rtree.h"

/* A tier is one level of the range tree.  Below the first, pieces are tested one by one. */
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
	bool coarse;    /* it has no first tier */
	AxisIndex line; /* before the last axis, only its endpoints */
	uint32_t tier_count;
	struct TreeLevel *tiers[MAX_TIERS];
	SegmentTree segments;
	struct TreeLevel *subsets; /* NULL on a thin axis */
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

static TreeLevel *build_layer(const BuildInput *input, const PieceGroups *groups, uint32_t axis,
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

	TreeLevel *layer = build_layer(input, &nodes, sorted->axis + 1, features);

	host_free(nodes.starts);
	return layer;
}

static TreeLevel *
build_layer(const BuildInput *input, const PieceGroups *groups, uint32_t axis, int features)
{
	TreeLevel *layer = NEW_ZEROED(TreeLevel, 1);
	uint32_t largest = groups_largest(groups);

	if (!writer_has_room(input->writer, least_lists(largest, input->axis_count - axis) *
											groups->count * ENTRY_SIZE))
		return layer;
	if (axis == input->axis_count - 1)
	{
		axis_index_build(&layer->line, input, groups, axis, features);
		return layer;
	}

	layer->coarse = features & MULTILEVEL_MAY_BE_COARSE;

	bool stabs = !input->points_only[axis] && largest > tier_node_size(0);
	EndpointsInput sorted = endpoints_build(&layer->line.endpoints, input, groups, axis,
											ORDER_PIECES, stabs ? ORDER_PIECES : 0);

	if (stabs)
	{
		PieceGroups subsets = segment_tree_build(&layer->segments, input, &sorted,
												 layer->coarse ? COARSE_LEAF_BITS : LEAF_BITS);

		layer->subsets = build_layer(input, &subsets, axis + 1, features);
		groups_free(&subsets);
	}
	layer->tier_count = tiers_for(largest);
	for (uint32_t tier = layer->coarse; tier < layer->tier_count; tier++)
		layer->tiers[tier] = build_tier(input, &sorted, tier, features);
	endpoints_input_free(&sorted);
	return layer;
}

static TreeLevel *
serde_layer(TreeLevel *layer, const Pieces *pieces, uint32_t axis, Directory *directory)
{
	layer = serde_part(directory, layer, sizeof(TreeLevel));
	axis_index_serde(&layer->line, pieces, axis, directory);
	if (axis == pieces->axis_count - 1)
		return layer;

	SERDE(directory, layer->tier_count, MAX_TIERS);
	SERDE(directory, layer->coarse, 1);
	for (uint32_t tier = layer->coarse; tier < layer->tier_count; tier++)
		layer->tiers[tier] = serde_layer(layer->tiers[tier], pieces, axis + 1, directory);
	if (serde_number(directory, layer->subsets != NULL, 1))
	{
		segment_tree_serde(&layer->segments, directory);
		layer->subsets = serde_layer(layer->subsets, pieces, axis + 1, directory);
	}
	return layer;
}

static void search_layer(const TreeLevel *layer, Slice group, Search *search);

/* The slice is whole nodes of the tier below this one. */
static void
search_below_tier(const TreeLevel *layer, uint32_t tier, Slice slice, Search *search)
{
	if (tier <= layer->coarse)
	{
		search_scan(search, &layer->line.endpoints.by_lo.list, slice);
		return;
	}
	for (uint32_t size = tier_node_size(tier - 1); slice.from < slice.to && !search_is_done(search);
		 slice.from += size)
		search_layer(layer->tiers[tier - 1], (Slice){slice.from, slice.from + size}, search);
}

static void
search_starts(const TreeLevel *layer, Slice slice, Search *search)
{
	uint32_t tier = 0;

	for (; tier < layer->tier_count; tier++)
	{
		uint32_t size = tier_node_size(tier);
		Slice nodes = {divide_up(slice.from, size), slice.to / size};

		if (nodes.from >= nodes.to)
			break;
		search_below_tier(layer, tier, (Slice){slice.from, nodes.from * size}, search);
		search_below_tier(layer, tier, (Slice){nodes.to * size, slice.to}, search);
		slice = (Slice){nodes.from * size, nodes.to * size};
	}
	search_below_tier(layer, tier, slice, search);
}

static void
search_stabbed(const TreeLevel *layer, Slice group, uint32_t cell, Search *search)
{
	Stab stab;

	segment_tree_stab(&layer->segments, &layer->line.endpoints, search->pieces, group, cell, &stab);
	for (uint32_t i = 0; i < stab.loose_count; i++)
		if (search_accepts(search, stab.loose[i]))
			search_add(search, stab.loose[i]);
	for (uint32_t node = stab.leaf; node > 0 && !search_is_done(search); node /= 2)
		search_layer(layer->subsets, column_slice(&layer->segments.node_starts, node), search);
}

static void
search_layer(const TreeLevel *layer, Slice group, Search *search)
{
	const SortedPieces *by_lo = &layer->line.endpoints.by_lo;
	const Region *region = &search->region;
	uint32_t axis = layer->line.endpoints.axis;

	if (group.from >= group.to)
		return;
	if (axis == search->pieces->axis_count - 1)
		axis_index_search(&layer->line, group, search);
	else if (slice_size(group) <= tier_node_size(0))
		search_scan(search, &by_lo->list, group);
	else if (!layer->subsets)
		search_starts(layer, order_within(by_lo, group, region, axis), search);
	else
	{
		search_stabbed(layer, group, region->min[axis], search);
		if (region->min[axis] < region->max[axis])
			search_starts(layer,
						  look_up_both(lookup_above(by_lo, group, region->min[axis]),
									   lookup_above(by_lo, group, region->max[axis])),
						  search);
	}
}

static void *
build_multilevel_tree(const BuildInput *input, int features)
{
	/* On two axes, counts come from the corners. */
	if (input->axis_count > 2 || input->weights)
		features |= AXIS_TOTALS;
	if ((features & MULTILEVEL_MAY_BE_COARSE) && !leaves_overlap_at_most(input, MAX_TIGHT_OVERLAP))
		features &= ~MULTILEVEL_MAY_BE_COARSE;
	return build_layer(input, &input->all, 0, features);
}

static void *
serde_multilevel_tree(void *tree, const Pieces *pieces, Directory *directory)
{
	return serde_layer(tree, pieces, 0, directory);
}

static bool
search_multilevel_tree(const void *tree, Search *search)
{
	if (!search_is_overlap(search))
		return false;
	search_layer(tree, search->group, search);
	return true;
}

const TreeOps multilevel_tree_ops = {.min_axes = 2,
									 .max_axes = MAX_AXES,
									 .build = build_multilevel_tree,
									 .serde = serde_multilevel_tree,
									 .search = search_multilevel_tree};
