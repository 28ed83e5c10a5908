#include "index/model/tree_choice.h"

#include "trees/rtree/dual_rtree.h"

/* Scanning this many pieces is as fast as any tree. */
#define MAX_SCANNED 32

static const char *const what_it_holds[STRUCTURE_COUNT] = {
	[STRUCTURE_SEGMENT_TREE] =
		"A segment tree holds intervals, networks, boxes, segments, and rows with an interval.",
	[STRUCTURE_INTERVAL_TREE] = ("An interval tree holds intervals, networks, axis-parallel "
								 "segments, and rows of a value and an interval."),
	[STRUCTURE_PRIORITY_SEARCH_TREE] =
		"A priority search tree holds intervals, networks, points, and rows of two values.",
	[STRUCTURE_RANGE_TREE] = "A range tree holds values, points, and rows with a value.",
};

static void
require(bool holds, Structure structure)
{
	if (!holds)
		host_fail(FAILURE_WRONG_STRUCTURE, "%s", what_it_holds[structure]);
}

static uint32_t
value_axes(const ItemType *type)
{
	uint32_t count = 0;

	while (count < type->axis_count && item_axis_is_value(type, count))
		count++;
	return count;
}

void
structure_check_type(const ItemType *type, Structure structure)
{
	uint32_t values = value_axes(type);
	uint32_t intervals = type->axis_count - values;

	/* Only its rows tell whether a geometry is a point or a line. */
	if (type->axis_count == 0 || type->form == ITEM_GEOMETRY)
		return;
	if (structure == STRUCTURE_SEGMENT_TREE)
		require(intervals > 0, structure);
	else if (structure == STRUCTURE_INTERVAL_TREE)
		require((intervals == 1 && values <= 1) || item_has_segments(type), structure);
	else if (structure == STRUCTURE_PRIORITY_SEARCH_TREE)
		require((intervals == 1 && values == 0) || (intervals == 0 && values == 2), structure);
	else if (structure == STRUCTURE_RANGE_TREE)
		require(values > 0, structure);
}

static TreeCode
choose_for_one_axis(Structure structure, bool points_only)
{
	static const TreeCode codes[STRUCTURE_COUNT] = {
		[STRUCTURE_AUTO] = TREE_INTERVALS_AUTO,
		[STRUCTURE_SEGMENT_TREE] = TREE_INTERVALS_SEGMENT_TREE,
		[STRUCTURE_INTERVAL_TREE] = TREE_INTERVALS_INTERVAL_TREE,
		[STRUCTURE_PRIORITY_SEARCH_TREE] = TREE_INTERVALS_PST,
		[STRUCTURE_RANGE_TREE] = TREE_SORTED_VALUES};

	return points_only && structure == STRUCTURE_AUTO ? TREE_SORTED_VALUES : codes[structure];
}

static TreeChoice
choose_auto(const ItemType *type, const BuildInput *input)
{
	const bool *points_only = input->points_only;

	if (input->axis_count > 2)
	{
		bool all_points = memchr(points_only, false, input->axis_count) == NULL;
		TreeCode multilevel = all_points ? TREE_MULTILEVEL_RANGE : TREE_MULTILEVEL_SEGMENT;

		return (TreeChoice){
			.layout = LAYOUT_HILBERT, .codes = {TREE_RTREE, multilevel}, .essential_count = 1};
	}
	if (input->segments && dual_rtree_suits(input))
		return (TreeChoice){.layout = LAYOUT_DUAL,
							.codes = {TREE_DUAL_RTREE, TREE_SLOPED_INTERVAL_TREE},
							.essential_count = 2,
							.can_shrink = true};
	if (input->segments)
		return (TreeChoice){.layout = LAYOUT_HILBERT,
							.codes = {TREE_RTREE_IF_USEFUL, TREE_SLOPED_INTERVAL_TREE},
							.essential_count = 2,
							.can_shrink = true};
	if (points_only[0] && points_only[1])
		return (TreeChoice){.layout = LAYOUT_FIRST_AXIS,
							.codes = {TREE_POINTS},
							.essential_count = 1,
							.can_shrink = true};
	if (points_only[0])
		return (TreeChoice){.layout = LAYOUT_BOTH_AXES,
							.codes = {TREE_INTERVALS_AUTO, TREE_BOX_COUNT, TREE_MULTILEVEL_RANGE},
							.essential_count = 1,
							.can_shrink = true};
	/* The trees further down are smaller, but would be slow to sum or rank their matches. */
	if (type->weight != WEIGHT_NONE)
		return (TreeChoice){.layout = LAYOUT_HILBERT,
							.codes = {TREE_BOX_COUNT, TREE_RTREE, TREE_MULTILEVEL_SEGMENT},
							.essential_count = 2,
							.can_shrink = true};
	if (input_has_areas(input))
		return (TreeChoice){.layout = LAYOUT_HILBERT,
							.codes = {TREE_BOX_COUNT, TREE_RTREE, TREE_MULTILEVEL_COARSE},
							.essential_count = 2,
							.can_shrink = true};
	return (TreeChoice){.layout = LAYOUT_HILBERT,
						.codes = {TREE_RTREE, TREE_ORTHOGONAL_SEGMENTS},
						.essential_count = 2,
						.can_shrink = true};
}

/* These trees or none: at the size limit, the build fails.  The second may be TREE_NONE. */
static TreeChoice
exactly(Layout layout, TreeCode first, TreeCode second)
{
	return (TreeChoice){.layout = layout, .codes = {first, second}, .essential_count = MAX_TREES};
}

static TreeChoice
choose_by_name(const ItemType *type, Structure structure, const BuildInput *input)
{
	bool sloped = input->segments != NULL;
	bool points = input->points_only[0] && input->points_only[1];
	TreeCode multilevel =
		structure == STRUCTURE_RANGE_TREE ? TREE_MULTILEVEL_RANGE : TREE_MULTILEVEL_SEGMENT;

	if (input->axis_count > 2)
		return exactly(LAYOUT_FIRST_AXIS, multilevel, TREE_NONE);
	if (structure == STRUCTURE_PRIORITY_SEARCH_TREE)
	{
		require(points, structure);
		return exactly(LAYOUT_SECOND_AXIS, TREE_POINTS_PST, TREE_NONE);
	}
	if (structure == STRUCTURE_RANGE_TREE && (points || item_is_plane(type)))
	{
		require(points, structure);
		return exactly(LAYOUT_FIRST_AXIS, TREE_POINTS, TREE_NONE);
	}
	if (structure == STRUCTURE_INTERVAL_TREE)
	{
		require(!sloped, structure);
		return input->points_only[0]
				   ? exactly(LAYOUT_BOTH_AXES, TREE_INTERVALS_INTERVAL_TREE,
							 TREE_ORTHOGONAL_SEGMENTS)
				   : exactly(LAYOUT_FIRST_AXIS, TREE_ORTHOGONAL_SEGMENTS, TREE_NONE);
	}
	return sloped ? exactly(LAYOUT_FIRST_AXIS, TREE_SLAB_SEGMENT_TREE, TREE_NONE)
				  : exactly(LAYOUT_FIRST_AXIS, TREE_BOX_COUNT, multilevel);
}

TreeChoice
choose_trees(const ItemType *type, Structure structure, const BuildInput *input)
{
	if (input->axis_count == 0 ||
		input->all.count <= (structure == STRUCTURE_AUTO ? MAX_SCANNED : 0))
		return (TreeChoice){0};
	if (input->axis_count == 1)
		return exactly(LAYOUT_FIRST_AXIS, choose_for_one_axis(structure, input->points_only[0]),
					   TREE_NONE);
	return structure == STRUCTURE_AUTO ? choose_auto(type, input)
									   : choose_by_name(type, structure, input);
}

bool
tree_choice_shrink(TreeChoice *choice)
{
	if (!choice->can_shrink)
		return false;
	*choice = exactly(LAYOUT_HILBERT, TREE_RTREE, TREE_NONE);
	return true;
}

bool
has_smallest_trees(const GeoIndex *index)
{
	return index->tree_count == 1 && index->trees[0].code == TREE_RTREE;
}

bool
tree_choice_build(const TreeChoice *choice, const BuildInput *input, GeoIndex *index)
{
	Writer *writer = input->writer;

	index->tree_count = 0;
	for (uint32_t i = 0; i < MAX_TREES && choice->codes[i] != TREE_NONE; i++)
	{
		TreeCode code = choice->codes[i];
		size_t before = writer->size;
		bool is_needed = code != TREE_BOX_COUNT || (input->needs & NEED_COUNT);
		void *state = is_needed ? tree_build(code, input) : NULL;

		if (writer->overflowed)
		{
			writer_rewind(writer, before);
			return i >= choice->essential_count;
		}
		if (state)
			index->trees[index->tree_count++] = (Tree){.code = code, .state = state};
	}
	return true;
}
