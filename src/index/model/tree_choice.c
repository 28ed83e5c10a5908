#include "index/model/tree_choice.h"

#include "trees/multilevel/grouped_intervals.h"
#include "trees/multilevel/multilevel_tree.h"
#include "trees/priority_search_tree/pst_points.h"
#include "trees/range_tree/box_count.h"
#include "trees/range_tree/range_tree.h"
#include "trees/rtree/dual_rtree.h"
#include "trees/rtree/rtree.h"
#include "trees/windowing/orthogonal_segments.h"
#include "trees/windowing/sloped_segments.h"

/* Scanning this many pieces is as fast as any tree. */
#define MAX_SCANNED 32

/* Stored: add at the end only. */
typedef enum TreeCode
{
	TREE_NONE,
	TREE_SORTED_VALUES,
	TREE_AUTO_LINE,
	TREE_SEGMENT_LINE,
	TREE_INTERVAL_LINE,
	TREE_PRIORITY_LINE,
	TREE_POINTS,
	TREE_THREE_SIDED,
	TREE_CORNERS,
	TREE_CROSSING,
	TREE_SEGMENT_LAYERS,
	TREE_RANGE_LAYERS,
	TREE_BOXES,
	TREE_BOXES_IF_USEFUL,
	TREE_SLABS,
	TREE_STACKS,
	TREE_DUAL,
	TREE_SPARE_LAYERS,
	TREE_CODE_COUNT
} TreeCode;

#define WHOLE_LINE (LINE_TOTALS | LINE_TIMELINE | LINE_FAST_KEYS)

static const struct
{
	const char *name;
	const TreeKind *kind;
	int options;
} tree_table[TREE_CODE_COUNT] = {
	[TREE_SORTED_VALUES] = {"range_tree", &tracks_kind, LINE_TIMELINE},
	[TREE_AUTO_LINE] = {"priority_search_tree", &tracks_kind,
						WHOLE_LINE | LINE_REACH | LINE_INSIDE | LINE_TOP},
	[TREE_SEGMENT_LINE] = {"segment_tree", &tracks_kind, WHOLE_LINE | LINE_SEGMENT_TREE},
	[TREE_INTERVAL_LINE] = {"interval_tree", &tracks_kind, WHOLE_LINE | LINE_INTERVAL_TREE},
	[TREE_PRIORITY_LINE] = {"priority_search_tree", &tracks_kind,
							WHOLE_LINE | LINE_REACH | LINE_INSIDE},
	[TREE_POINTS] = {"range_tree", &range_tree_kind, 0},
	[TREE_THREE_SIDED] = {"priority_search_tree", &three_sided_kind, 0},
	[TREE_CORNERS] = {"range_tree", &corners_kind, 0},
	[TREE_CROSSING] = {"interval_tree", &crossing_kind, 0},
	[TREE_SEGMENT_LAYERS] = {"segment_tree", &layers_kind, LINE_REACH | LINE_TOP},
	[TREE_RANGE_LAYERS] = {"range_tree", &layers_kind, LINE_REACH | LINE_TOP},
	[TREE_BOXES] = {"r_tree", &box_tree_kind, 0},
	[TREE_BOXES_IF_USEFUL] = {"r_tree", &box_tree_kind, BOX_TREE_IF_USEFUL},
	[TREE_SLABS] = {"segment_tree", &sloped_kind, 0},
	[TREE_STACKS] = {"interval_tree", &sloped_kind, SLOPED_STACKS},
	[TREE_DUAL] = {"dual_tree", &dual_tree_kind, 0},
	[TREE_SPARE_LAYERS] = {"segment_tree", &layers_kind, LINE_REACH | LAYERS_MAY_BE_COARSE},
};

static const char *const holdings[STRUCTURE_COUNT] = {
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
		host_fail(FAILURE_WRONG_STRUCTURE, "%s", holdings[structure]);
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
plan_check_type(const ItemType *type, Structure structure)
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
line_for(Structure structure, bool thin)
{
	static const TreeCode lines[STRUCTURE_COUNT] = {[STRUCTURE_AUTO] = TREE_AUTO_LINE,
													[STRUCTURE_SEGMENT_TREE] = TREE_SEGMENT_LINE,
													[STRUCTURE_INTERVAL_TREE] = TREE_INTERVAL_LINE,
													[STRUCTURE_PRIORITY_SEARCH_TREE] =
														TREE_PRIORITY_LINE,
													[STRUCTURE_RANGE_TREE] = TREE_SORTED_VALUES};

	return thin && structure == STRUCTURE_AUTO ? TREE_SORTED_VALUES : lines[structure];
}

static Plan
choose_freely(const ItemType *type, const Draft *draft)
{
	const bool *thin = draft->thin;

	if (draft->axis_count > 2)
	{
		bool all_thin = memchr(thin, false, draft->axis_count) == NULL;
		TreeCode layers = all_thin ? TREE_RANGE_LAYERS : TREE_SEGMENT_LAYERS;

		return (Plan){LAYOUT_HILBERT, {TREE_BOXES, layers}, 1, false};
	}
	if (draft->segments && dual_tree_suits(draft))
		return (Plan){LAYOUT_DUAL, {TREE_DUAL, TREE_STACKS}, 2, true};
	if (draft->segments)
		return (Plan){LAYOUT_HILBERT, {TREE_BOXES_IF_USEFUL, TREE_STACKS}, 2, true};
	if (thin[0] && thin[1])
		return (Plan){LAYOUT_FIRST_AXIS, {TREE_POINTS}, 1, true};
	if (thin[0])
		return (Plan){LAYOUT_TRACKS, {TREE_AUTO_LINE, TREE_CORNERS, TREE_RANGE_LAYERS}, 1, true};
	/* The trees further down are smaller, but would be slow to sum or rank their matches. */
	if (type->weight != WEIGHT_NONE)
		return (Plan){LAYOUT_HILBERT, {TREE_CORNERS, TREE_BOXES, TREE_SEGMENT_LAYERS}, 2, true};
	if (draft_has_areas(draft))
		return (Plan){LAYOUT_HILBERT, {TREE_CORNERS, TREE_BOXES, TREE_SPARE_LAYERS}, 2, true};
	return (Plan){LAYOUT_HILBERT, {TREE_BOXES, TREE_CROSSING}, 2, true};
}

static Plan
exactly(Layout layout, TreeCode first, TreeCode second, TreeCode third)
{
	return (Plan){layout, {first, second, third}, MAX_TREES, false};
}

static Plan
choose_by_name(const ItemType *type, Structure structure, const Draft *draft)
{
	bool sloped = draft->segments != NULL;
	bool points = draft->thin[0] && draft->thin[1];
	TreeCode layers = structure == STRUCTURE_RANGE_TREE ? TREE_RANGE_LAYERS : TREE_SEGMENT_LAYERS;

	if (draft->axis_count > 2)
		return exactly(LAYOUT_FIRST_AXIS, layers, TREE_NONE, TREE_NONE);
	if (structure == STRUCTURE_PRIORITY_SEARCH_TREE)
	{
		require(points, structure);
		return exactly(LAYOUT_SECOND_AXIS, TREE_THREE_SIDED, TREE_NONE, TREE_NONE);
	}
	if (structure == STRUCTURE_RANGE_TREE && (points || item_is_plane(type)))
	{
		require(points, structure);
		return exactly(LAYOUT_FIRST_AXIS, TREE_POINTS, TREE_NONE, TREE_NONE);
	}
	if (structure == STRUCTURE_INTERVAL_TREE)
	{
		require(!sloped, structure);
		return draft->thin[0] ? exactly(LAYOUT_TRACKS, TREE_INTERVAL_LINE, TREE_CROSSING, TREE_NONE)
							  : exactly(LAYOUT_FIRST_AXIS, TREE_CROSSING, TREE_NONE, TREE_NONE);
	}
	return sloped ? exactly(LAYOUT_FIRST_AXIS, TREE_SLABS, TREE_NONE, TREE_NONE)
				  : exactly(LAYOUT_FIRST_AXIS, TREE_CORNERS, layers, TREE_NONE);
}

Plan
plan_choose(const ItemType *type, Structure structure, const Draft *draft)
{
	if (draft->axis_count == 0 ||
		draft->all.count <= (structure == STRUCTURE_AUTO ? MAX_SCANNED : 0))
		return (Plan){0};
	if (draft->axis_count == 1)
		return exactly(LAYOUT_FIRST_AXIS, line_for(structure, draft->thin[0]), TREE_NONE,
					   TREE_NONE);
	return structure == STRUCTURE_AUTO ? choose_freely(type, draft)
									   : choose_by_name(type, structure, draft);
}

bool
plan_shrink(Plan *plan)
{
	if (!plan->can_shrink)
		return false;
	*plan = exactly(LAYOUT_HILBERT, TREE_BOXES, TREE_NONE, TREE_NONE);
	return true;
}

bool
plan_is_smallest(const GeoIndex *index)
{
	return index->tree_count == 1 && index->trees[0].code == TREE_BOXES;
}

bool
plan_build(const Plan *plan, const Draft *draft, GeoIndex *index)
{
	Writer *writer = draft->writer;

	index->tree_count = 0;
	for (uint32_t i = 0; i < MAX_TREES && plan->codes[i] != TREE_NONE; i++)
	{
		uint32_t code = plan->codes[i];
		size_t before = writer->size;
		void *state = tree_table[code].kind->build(draft, tree_table[code].options);

		if (writer->overflowed)
		{
			writer_rewind(writer, before);
			return i >= plan->essential;
		}
		if (state)
			index->trees[index->tree_count++] = (Tree){.code = code, .state = state};
	}
	return true;
}

void
tree_transfer(Tree *tree, const Pieces *pieces, Directory *directory)
{
	TRANSFER(directory, tree->code, TREE_CODE_COUNT - 1);
	tree->name = tree_table[tree->code].name;
	tree->kind = tree_table[tree->code].kind;
	if (!tree->kind || pieces->axis_count < tree->kind->min_axes ||
		pieces->axis_count > tree->kind->max_axes)
		fail_damaged("A tree does not fit the items");
	tree->state = tree->kind->transfer(tree->state, pieces, directory);
}
