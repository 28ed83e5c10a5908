#include "trees/dual_tree.h"

#include <math.h>

#include "trees/box_levels.h"
#include "trees/hilbert.h"

#define NODES_PER_LEVEL 32
#define NODES_PER_MATCH 2

/* Heights run from -1 to 2, and are stored as (height + 2) * 2^28, rounded down. */
#define HEIGHT_BIAS 2
#define HEIGHT_UNIT ((double) (1 << 28))

/* In those units: one for rounding down, and far more than the doubles can be off by. */
#define MARGIN 2

/* The lines that run closer to one axis than to the other. */
typedef struct Lines
{
	Column pieces;
	Column heights; /* for each 16 lines, theirs at the near wall, then at the far one */
	BoxLevels boxes;
} Lines;

typedef struct DualTree
{
	Lines along[2];
} DualTree;

/* A window as a tree sees it. */
typedef struct Sight
{
	const Lines *lines;
	Search *search;
	double places[2];
	double low;
	double high;
	uint64_t visited;
} Sight;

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

/* Fills a draft of points with the lines along an axis, and returns their pieces. */
static uint32_t *
find_heights(const Draft *draft, const Window *extent, uint32_t axis, Draft *dual)
{
	uint32_t *pieces = NEW_ARRAY(uint32_t, draft->all.count);

	*dual = (Draft){.writer = draft->writer, .axis_count = 2};
	for (uint32_t wall = 0; wall < 2; wall++)
		dual->lo[wall] = dual->hi[wall] = NEW_ARRAY(uint32_t, draft->all.count);
	for (uint32_t piece = 0; piece < draft->all.count; piece++)
	{
		const Segment *segment = &draft->segments[piece];

		poll_sometimes(piece);
		if (main_axis(segment) != axis)
			continue;

		double run = segment->to[axis] - segment->from[axis];
		double slope = run == 0 ? 0 : (segment->to[!axis] - segment->from[!axis]) / run;
		double near = scaled(extent, !axis, segment->from[!axis]) -
					  slope * scaled(extent, axis, segment->from[axis]);

		dual->lo[0][dual->all.count] = (uint32_t) in_height_units(near);
		dual->lo[1][dual->all.count] = (uint32_t) in_height_units(near + slope);
		pieces[dual->all.count++] = piece;
	}
	return pieces;
}

static void
replace_by_order(uint32_t **values, const Ordering *order, uint32_t count)
{
	uint32_t *ordered = cells_of(*values, order->pieces, count);

	host_free(*values);
	*values = ordered;
}

static inline uint32_t
height_offset(uint32_t line, uint32_t wall)
{
	return (line / NODE_SIZE * 2 + wall) * NODE_SIZE + line % NODE_SIZE;
}

static void
build_lines(Lines *lines, const Draft *draft, const Window *extent, uint32_t axis)
{
	Draft dual;
	uint32_t *pieces = find_heights(draft, extent, axis, &dual);
	uint32_t count = dual.all.count;
	uint32_t *places = hilbert_places(&dual);
	Ordering order = members_order(&(Members){count, NULL, 1, (uint32_t[]){0, count}}, places);
	uint32_t size = 2 * NODE_SIZE * divide_up(count, NODE_SIZE);
	uint32_t *heights = NEW_ZEROED(uint32_t, size);

	replace_by_order(&pieces, &order, count);
	for (uint32_t wall = 0; wall < 2; wall++)
	{
		replace_by_order(&dual.lo[wall], &order, count);
		dual.hi[wall] = dual.lo[wall];
		for (uint32_t line = 0; line < count; line++)
			heights[height_offset(line, wall)] = dual.lo[wall][line];
	}
	lines->pieces = write_packed(draft->writer, pieces, count);
	lines->heights = write_unpacked(draft->writer, heights, size, sizeof(*heights));
	box_levels_build(&lines->boxes, &dual);

	host_free(heights);
	ordering_free(&order);
	host_free(places);
	host_free(pieces);
	host_free(dual.lo[0]);
	host_free(dual.lo[1]);
}

static void *
build_dual_tree(const Draft *draft, int options)
{
	Window extent = draft_extent(draft);

	(void) options;
	if (!segments_are_long(draft, &extent) || !isfinite(side_of(&extent)))
		return NULL;

	DualTree *tree = NEW_ZEROED(DualTree, 1);

	for (uint32_t axis = 0; axis < 2; axis++)
		build_lines(&tree->along[axis], draft, &extent, axis);
	return tree;
}

static void *
transfer_dual_tree(void *part, const Pieces *pieces, Directory *directory)
{
	DualTree *tree = transfer_part(directory, part, sizeof(DualTree));

	for (Lines *lines = tree->along; lines < tree->along + 2; lines++)
	{
		transfer_column(directory, &lines->pieces);
		transfer_unpacked(directory, &lines->heights, sizeof(uint32_t));
		if (!pieces_are_sloped(pieces) || lines->pieces.count > pieces->count)
			fail_damaged("A tree of lines has more of them than there are segments");
		box_levels_transfer(&lines->boxes, lines->pieces.count, directory);
	}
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

/* Of the lines between the heights at these two offsets, those that pass the window on a side. */
static inline uint32_t
lines_beyond(const Sight *sight, const Column *column, uint32_t near_at, uint32_t far_at, int side)
{
	double near[NODE_SIZE];
	double far[NODE_SIZE];
	double gaps[NODE_SIZE];
	double limit = side > 0 ? sight->high : sight->low;
	uint32_t mask = 0;

	load_heights(column, near_at, near);
	load_heights(column, far_at, far);
	for (size_t i = 0; i < NODE_SIZE; i++)
	{
		double first = side * (near[i] + (far[i] - near[i]) * sight->places[0] - limit);
		double last = side * (near[i] + (far[i] - near[i]) * sight->places[1] - limit);

		gaps[i] = LESSER(first, last);
	}
	for (uint32_t i = 0; i < NODE_SIZE; i++)
		mask |= (uint32_t) (gaps[i] > 0) << i;
	return mask;
}

static bool
meets_exactly(const Segment *segment, const Window *window)
{
	return segment->from[0] <= window->max[0] && segment->to[0] >= window->min[0] &&
		   LESSER(segment->from[1], segment->to[1]) <= window->max[1] &&
		   GREATER(segment->from[1], segment->to[1]) >= window->min[1] &&
		   segment_meets(segment, window);
}

static void
search_leaf(const Sight *sight, uint32_t first)
{
	const Lines *lines = sight->lines;
	Search *search = sight->search;
	uint32_t near_at = height_offset(first, 0);
	uint32_t far_at = height_offset(first, 1);
	uint32_t candidates = ((1U << LESSER(NODE_SIZE, lines->pieces.count - first)) - 1) &
						  ~lines_beyond(sight, &lines->heights, near_at, far_at, 1) &
						  ~lines_beyond(sight, &lines->heights, near_at, far_at, -1);
	uint32_t pieces[NODE_SIZE];

	FOR_EACH_BIT (bit, candidates)
	{
		pieces[bit] = column_get(&lines->pieces, first + bit);
		piece_expect_segment(search->pieces, pieces[bit]);
		search_expect(search, pieces[bit], 1);
	}
	FOR_EACH_BIT (bit, candidates)
	{
		Segment segment = piece_segment(search->pieces, pieces[bit]);

		if (meets_exactly(&segment, &search->window))
			search_add(search, pieces[bit]);
	}
}

static bool
search_node(Sight *sight, uint32_t level, uint32_t node)
{
	const Lines *lines = sight->lines;
	const Column *boxes = &lines->boxes.levels[level];
	uint32_t near_at = box_node_offset(node, 0, 2);
	uint32_t far_at = box_node_offset(node, 1, 2);
	uint32_t meeting = box_children_in((Slice){0, lines->pieces.count}, level, node) &
					   ~lines_beyond(sight, boxes, near_at, far_at, 1) &
					   ~lines_beyond(sight, boxes, near_at + NODE_SIZE, far_at + NODE_SIZE, -1);

	FOR_EACH_BIT (bit, level == 0 ? meeting : 0)
	{
		uint32_t first = (node * NODE_SIZE + bit) * NODE_SIZE;

		column_prefetch(&lines->heights, height_offset(first, 0), 2 * NODE_SIZE);
		column_prefetch(&lines->pieces, first, NODE_SIZE);
	}
	FOR_EACH_BIT (bit, meeting)
	{
		if (search_is_done(sight->search))
			return true;
		if (++sight->visited > (uint64_t) NODES_PER_LEVEL * lines->boxes.depth +
								   NODES_PER_MATCH * sight->search->count)
			return false;
		if (level == 0)
			search_leaf(sight, (node * NODE_SIZE + bit) * NODE_SIZE);
		else if (!search_node(sight, level - 1, node * NODE_SIZE + bit))
			return false;
	}
	return true;
}

static bool
search_dual_tree(const void *state, Search *search)
{
	const DualTree *tree = state;
	const Window *extent = &search->pieces->extent;
	const Window *window = &search->window;

	if (!search_is_overlap(search))
		return false;
	for (uint32_t axis = 0; axis < 2; axis++)
	{
		const Lines *lines = &tree->along[axis];
		Sight sight = {
			lines,
			search,
			{scaled(extent, axis, window->min[axis]), scaled(extent, axis, window->max[axis])},
			in_height_units(scaled(extent, !axis, window->min[!axis])) - MARGIN,
			in_height_units(scaled(extent, !axis, window->max[!axis])) + MARGIN,
			0};

		if (lines->pieces.count > 0 && !search_node(&sight, lines->boxes.depth - 1, 0))
			return false;
	}
	return true;
}

const TreeKind dual_tree_kind = {.min_axes = 2,
								 .max_axes = 2,
								 .build = build_dual_tree,
								 .transfer = transfer_dual_tree,
								 .search = search_dual_tree};
