#include "trees/rtree/dual_rtree.h"

#include <math.h>

#include "core/search/visit_budget.h"
#include "trees/rtree/hilbert.h"
#include "trees/rtree/rtree_nodes.h"

/* Past this many bounding boxes over an average point, they are not worth a tree. */
#define LEAST_OVERLAP 128

#define NODES_PER_LEVEL 32

/* Heights run from -1 to 2, and are stored as (height + 2) * 2^28, rounded down. */
#define HEIGHT_BIAS 2
#define HEIGHT_UNIT ((double) (1 << 28))

/* In those units: one for rounding down, and far more than the doubles can be off by. */
#define MARGIN 2

#define STEEP_PLACE (UINT32_C(1) << 31)

typedef struct DualRTree
{
	uint32_t first_steep;
	Column heights; /* for each 16 lines, theirs at the near wall, then at the far one */
	RTreeNodes boxes;
} DualRTree;

/* A window as the lines along one axis see it. */
typedef struct DualSearch
{
	const DualRTree *tree;
	Search *search;
	Slice lines;
	double places[2];
	double low;
	double high;
	VisitBudget budget;
} DualSearch;

static inline double
side_of(const Window *extent)
{
	return GREATER(extent->max[0] - extent->min[0], extent->max[1] - extent->min[1]);
}

static inline double
scaled(const Window *extent, uint32_t axis, double coordinate)
{
	return (coordinate - extent->min[axis]) / side_of(extent);
}

static inline double
in_height_units(double height)
{
	return (height + HEIGHT_BIAS) * HEIGHT_UNIT;
}

static inline uint32_t
main_axis(const Segment *segment)
{
	return fabs(segment->to[1] - segment->from[1]) > segment->to[0] - segment->from[0];
}

bool
dual_rtree_suits(const BuildInput *input)
{
	return input->box_overlap > LEAST_OVERLAP && isfinite(side_of(&input->extent));
}

/* A point for each line. */
static BuildInput
dual_input(const BuildInput *input)
{
	const Window *extent = &input->extent;
	BuildInput dual = {.writer = input->writer, .axis_count = 2, .all = input->all};

	for (uint32_t wall = 0; wall < 2; wall++)
		dual.lo[wall] = dual.hi[wall] = NEW_ARRAY(uint32_t, input->all.count);
	for (uint32_t piece = 0; piece < input->all.count; piece++)
	{
		const Segment *segment = &input->segments[piece];
		uint32_t axis = main_axis(segment);
		double run = segment->to[axis] - segment->from[axis];
		double slope = run == 0 ? 0 : (segment->to[!axis] - segment->from[!axis]) / run;
		double near = scaled(extent, !axis, segment->from[!axis]) -
					  slope * scaled(extent, axis, segment->from[axis]);

		poll_sometimes(piece);
		dual.lo[0][piece] = (uint32_t) in_height_units(near);
		dual.lo[1][piece] = (uint32_t) in_height_units(near + slope);
	}
	return dual;
}

static void
dual_input_free(const BuildInput *dual)
{
	host_free(dual->lo[0]);
	host_free(dual->lo[1]);
}

uint32_t *
dual_places(const BuildInput *input)
{
	BuildInput dual = dual_input(input);
	uint32_t *places = hilbert_places(&dual);

	for (uint32_t piece = 0; piece < input->all.count; piece++)
		places[piece] = main_axis(&input->segments[piece]) * STEEP_PLACE + places[piece] / 2;
	dual_input_free(&dual);
	return places;
}

static inline uint32_t
height_offset(uint32_t line, uint32_t wall)
{
	return (line / NODE_SIZE * 2 + wall) * NODE_SIZE + line % NODE_SIZE;
}

static void *
build_dual_rtree(const BuildInput *input, int options)
{
	DualRTree *tree = NEW_ZEROED(DualRTree, 1);
	BuildInput dual = dual_input(input);
	uint32_t size = 2 * NODE_SIZE * divide_up(input->all.count, NODE_SIZE);
	uint32_t *heights = NEW_ZEROED(uint32_t, size);

	(void) options;
	for (uint32_t line = 0; line < input->all.count; line++)
	{
		tree->first_steep += !main_axis(&input->segments[line]);
		for (uint32_t wall = 0; wall < 2; wall++)
			heights[height_offset(line, wall)] = dual.lo[wall][line];
	}
	tree->heights = write_unpacked(input->writer, heights, size, sizeof(*heights));
	rtree_nodes_build(&tree->boxes, &dual);
	host_free(heights);
	dual_input_free(&dual);
	return tree;
}

static void *
serde_dual_rtree(void *state, const Pieces *pieces, Directory *directory)
{
	DualRTree *tree = serde_struct(directory, state, sizeof(DualRTree));

	if (!pieces_are_sloped(pieces))
		fail_damaged("A tree of lines has no segments");
	SERDE(directory, tree->first_steep, pieces->count);
	serde_unpacked(directory, &tree->heights, sizeof(uint32_t));
	rtree_nodes_serde(&tree->boxes, pieces->count, directory);
	return tree;
}

/* A node's worth of heights at one wall. */
static inline void
load_heights(const Column *column, uint32_t first, double heights[NODE_SIZE])
{
	const uint8_t *bytes = column_bytes(column, first, NODE_SIZE);

	for (size_t i = 0; i < NODE_SIZE; i++)
		heights[i] = (int32_t) load32(bytes + i * sizeof(uint32_t));
}

/* How far each line between the heights at these offsets stays beyond a side of the window. */
static inline void
measure_gaps(const DualSearch *query, const Column *column, uint32_t near_at, uint32_t far_at,
			 int side, double gaps[NODE_SIZE])
{
	double near[NODE_SIZE];
	double far[NODE_SIZE];
	double limit = side > 0 ? query->high : query->low;

	load_heights(column, near_at, near);
	load_heights(column, far_at, far);
	for (size_t i = 0; i < NODE_SIZE; i++)
	{
		double first = side * (near[i] + (far[i] - near[i]) * query->places[0] - limit);
		double last = side * (near[i] + (far[i] - near[i]) * query->places[1] - limit);

		gaps[i] = LESSER(first, last);
	}
}

/* A bit for each of a node's lines, or boxes of lines. */
typedef struct WindowMasks
{
	uint32_t near;    /* may meet the window */
	uint32_t through; /* lines that surely do */
} WindowMasks;

/* For boxes, "upper" is how much later their greatest heights come. */
static inline WindowMasks
test_node_portable(const DualSearch *query, const Column *column, uint32_t near_at, uint32_t far_at,
				   uint32_t upper)
{
	double above[NODE_SIZE];
	double below[NODE_SIZE];
	uint64_t masks = 0; /* as wide as a double, so that this becomes vector code too */

	measure_gaps(query, column, near_at, far_at, 1, above);
	measure_gaps(query, column, near_at + upper, far_at + upper, -1, below);
	for (uint64_t i = 0; i < NODE_SIZE; i++)
	{
		double miss = GREATER(above[i], below[i]);

		masks |= (uint64_t) (miss <= MARGIN) << i | (uint64_t) (miss <= -MARGIN) << 32 << i;
	}
	return (WindowMasks){(uint32_t) masks, (uint32_t) (masks >> 32)};
}

COPY_FOR_AVX2 static WindowMasks
test_node_avx2(const DualSearch *query, const Column *column, uint32_t near_at, uint32_t far_at,
			   uint32_t upper)
{
	return test_node_portable(query, column, near_at, far_at, upper);
}

static inline WindowMasks
test_node(const DualSearch *query, const Column *column, uint32_t near_at, uint32_t far_at,
		  uint32_t upper)
{
	return (simd_use_avx2 ? test_node_avx2 : test_node_portable)(query, column, near_at, far_at,
																 upper);
}

/* A segment meets the window if its box and its line both do. */
static void
search_leaf(const DualSearch *query, uint32_t first)
{
	Slice own = slice_clip((Slice){first, first + NODE_SIZE}, query->lines);
	WindowMasks lines = test_node(query, &query->tree->heights, height_offset(first, 0),
								  height_offset(first, 1), 0);

	lines.near &= (1U << (own.to - first)) - (1U << (own.from - first));
	if (lines.near)
		search_scan_node(query->search, (Slice){first, own.to}, lines.near, lines.through);
}

static bool
search_node(DualSearch *query, uint32_t level, uint32_t node)
{
	const DualRTree *tree = query->tree;
	Search *search = query->search;
	WindowMasks boxes = test_node(query, &tree->boxes.levels[level], rtree_node_offset(node, 0, 2),
								  rtree_node_offset(node, 1, 2), NODE_SIZE);
	uint32_t meeting = rtree_children_in(query->lines, level, node) & boxes.near;

	FOR_EACH_BIT (bit, level == 0 ? meeting : 0)
	{
		uint32_t first = (node * NODE_SIZE + bit) * NODE_SIZE;

		column_prefetch(&tree->heights, height_offset(first, 0), 2 * NODE_SIZE);
		search_prefetch_scan(search, first);
	}
	FOR_EACH_BIT (bit, meeting)
	{
		if (search_is_done(search))
			return true;
		if (!budget_visit(&query->budget, search))
			return false;
		if (level == 0)
			search_leaf(query, (node * NODE_SIZE + bit) * NODE_SIZE);
		else if (!search_node(query, level - 1, node * NODE_SIZE + bit))
			return false;
	}
	return true;
}

static bool
search_dual_rtree(const void *state, Search *search)
{
	const DualRTree *tree = state;
	const Window *extent = &search->pieces->extent;
	const Window *window = &search->window;
	uint32_t starts[] = {0, tree->first_steep, search->pieces->count};

	if (!search_is_overlap(search))
		return false;
	for (uint32_t axis = 0; axis < 2; axis++)
	{
		DualSearch query = {
			tree,
			search,
			{starts[axis], starts[axis + 1]},
			{scaled(extent, axis, window->min[axis]), scaled(extent, axis, window->max[axis])},
			in_height_units(scaled(extent, !axis, window->min[!axis])),
			in_height_units(scaled(extent, !axis, window->max[!axis])),
			{.nodes = (uint64_t) NODES_PER_LEVEL * tree->boxes.depth,
			 .per_match = NODES_PER_MATCH}};

		if (slice_size(query.lines) > 0 && !search_node(&query, tree->boxes.depth - 1, 0))
			return false;
	}
	return true;
}

const TreeOps dual_rtree_ops = {.min_axes = 2,
								.max_axes = 2,
								.build = build_dual_rtree,
								.serde = serde_dual_rtree,
								.search = search_dual_rtree};
