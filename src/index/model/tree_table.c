#include "index/model/tree_table.h"

#include "trees/multilevel/grouped_intervals.h"
#include "trees/multilevel/multilevel_tree.h"
#include "trees/priority_search_tree/pst_points.h"
#include "trees/range_tree/box_count.h"
#include "trees/range_tree/range_tree.h"
#include "trees/rtree/dual_rtree.h"
#include "trees/rtree/rtree.h"
#include "trees/windowing/orthogonal_segments.h"
#include "trees/windowing/sloped_segments.h"

#define AXIS_AGGREGATES (AXIS_TOTALS | AXIS_DEPTH_PROFILE | AXIS_FAST_KEYS)

static const struct
{
	const char *name; /* as geomq_explain shows it */
	const TreeOps *ops;
	int options;
} tree_table[TREE_CODE_COUNT] = {
	[TREE_SORTED_VALUES] = {"range_tree", &grouped_intervals_ops, AXIS_DEPTH_PROFILE},
	[TREE_INTERVALS_AUTO] = {"priority_search_tree", &grouped_intervals_ops,
							 AXIS_AGGREGATES | AXIS_PST | AXIS_INSIDE | AXIS_TOP},
	[TREE_INTERVALS_SEGMENT_TREE] = {"segment_tree", &grouped_intervals_ops,
									 AXIS_AGGREGATES | AXIS_SEGMENT_TREE},
	[TREE_INTERVALS_INTERVAL_TREE] = {"interval_tree", &grouped_intervals_ops,
									  AXIS_AGGREGATES | AXIS_INTERVAL_TREE},
	[TREE_INTERVALS_PST] = {"priority_search_tree", &grouped_intervals_ops,
							AXIS_AGGREGATES | AXIS_PST | AXIS_INSIDE},
	[TREE_POINTS] = {"range_tree", &range_tree_ops, 0},
	[TREE_POINTS_PST] = {"priority_search_tree", &pst_points_ops, 0},
	[TREE_BOX_COUNT] = {"range_tree", &box_count_ops, 0},
	[TREE_ORTHOGONAL_SEGMENTS] = {"interval_tree", &orthogonal_segments_ops, 0},
	[TREE_MULTILEVEL_SEGMENT] = {"segment_tree", &multilevel_tree_ops, AXIS_PST | AXIS_TOP},
	[TREE_MULTILEVEL_RANGE] = {"range_tree", &multilevel_tree_ops, AXIS_PST | AXIS_TOP},
	[TREE_RTREE] = {"r_tree", &rtree_ops, 0},
	[TREE_RTREE_IF_USEFUL] = {"r_tree", &rtree_ops, RTREE_IF_USEFUL},
	[TREE_SLAB_SEGMENT_TREE] = {"segment_tree", &sloped_segments_ops, 0},
	[TREE_SLOPED_INTERVAL_TREE] = {"interval_tree", &sloped_segments_ops, SLOPED_USE_INTERVAL_TREE},
	[TREE_DUAL_RTREE] = {"dual_tree", &dual_rtree_ops, 0},
	[TREE_MULTILEVEL_COARSE] = {"segment_tree", &multilevel_tree_ops,
								AXIS_PST | MULTILEVEL_MAY_BE_COARSE},
};

void *
tree_build(TreeCode code, const BuildInput *input)
{
	ASSERT(input->axis_count >= tree_table[code].ops->min_axes &&
		   input->axis_count <= tree_table[code].ops->max_axes);
	return tree_table[code].ops->build(input, tree_table[code].options);
}

void
tree_serde(Tree *tree, const Pieces *pieces, Directory *directory)
{
	SERDE(directory, tree->code, TREE_CODE_COUNT - 1);
	tree->name = tree_table[tree->code].name;
	tree->ops = tree_table[tree->code].ops;
	if (!tree->ops || pieces->axis_count < tree->ops->min_axes ||
		pieces->axis_count > tree->ops->max_axes)
		fail_damaged("A tree does not fit the items");
	tree->state = tree->ops->serde(tree->state, pieces, directory);
}
