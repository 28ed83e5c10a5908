#include "trees/slabs.h"

#include "trees/chains.h"
#include "trees/range_tree.h"
#include "trees/segment_tree.h"

/* The segments that have some extent along one axis. */
typedef struct SlabTree
{
	Column label_starts;
	Endpoints endpoints;
	SegmentTree segments;
	Chains chains;
} SlabTree;

typedef struct Slabs
{
	RangeTree left_ends;
	SlabTree along[2];
} Slabs;

typedef enum Entry
{
	ENTERS_LEFT,
	ENTERS_BELOW,
	ENTERS_ABOVE,
	STARTS_INSIDE
} Entry;

/* One edge of the window: at "place" on the axis, from "low" to "high" on the other. */
typedef struct Edge
{
	Entry entry;
	uint32_t axis;
	uint32_t cell;
	double place;
	double low;
	double high;
} Edge;

static void
build_slab_tree(SlabTree *tree, const Draft *draft, uint32_t axis)
{
	Members members = members_by_length(draft, axis, true);
	EndpointsDraft sorted =
		endpoints_build(&tree->endpoints, draft, &members, axis, ORDER_PIECES, ORDER_PIECES);
	Members subsets = segment_tree_build(&tree->segments, draft, &sorted);

	tree->label_starts = write_packed(draft->writer, members.starts, members.group_count + 1);
	endpoints_draft_free(&sorted);
	members_free(&members);
	chains_build(&tree->chains, draft, axis, &subsets);
	members_free(&subsets);
}

static void *
build_slabs(const Draft *draft, int options)
{
	Slabs *slabs = NEW_ZEROED(Slabs, 1);
	uint32_t *left_y = NEW_ARRAY(uint32_t, draft->all.count);

	(void) options;
	for (uint32_t piece = 0; piece < draft->all.count; piece++)
		left_y[piece] =
			segment_descends(&draft->segments[piece]) ? draft->hi[1][piece] : draft->lo[1][piece];
	range_tree_build(&slabs->left_ends, draft, left_y, LIST_PLAIN);
	host_free(left_y);
	for (uint32_t axis = 0; axis < 2 && !draft->writer->overflowed; axis++)
		build_slab_tree(&slabs->along[axis], draft, axis);
	return slabs;
}

static void *
transfer_slabs(void *tree, const Pieces *pieces, Directory *directory)
{
	Slabs *slabs = transfer_part(directory, tree, sizeof(Slabs));

	if (!pieces_are_sloped(pieces))
		fail_damaged("A tree of segments has no segments");
	range_tree_transfer(&slabs->left_ends, pieces, directory);
	for (uint32_t axis = 0; axis < 2; axis++)
	{
		transfer_column(directory, &slabs->along[axis].label_starts);
		endpoints_transfer(&slabs->along[axis].endpoints, pieces, axis, directory);
		segment_tree_transfer(&slabs->along[axis].segments, directory);
		chains_transfer(&slabs->along[axis].chains, directory);
	}
	return slabs;
}

/* The segment meets the window. */
static Entry
entry_of(const Segment *segment, const Window *window)
{
	bool from_left = segment->from[0] < window->min[0];

	if (segment->from[1] < window->min[1])
		return from_left && height_sign(segment, 0, window->min[0], window->min[1]) >= 0
				   ? ENTERS_LEFT
				   : ENTERS_BELOW;
	if (segment->from[1] > window->max[1])
		return from_left && height_sign(segment, 0, window->min[0], window->max[1]) <= 0
				   ? ENTERS_LEFT
				   : ENTERS_ABOVE;
	return from_left ? ENTERS_LEFT : STARTS_INSIDE;
}

static inline bool
passes_below(const Segment *segment, const Edge *edge)
{
	return height_sign(segment, edge->axis, edge->place, edge->low) < 0;
}

/* Takes a segment that does not pass below the edge; false if it passes above. */
static inline bool
report_if_entering(uint32_t piece, const Segment *segment, const Edge *edge, Search *search)
{
	if (height_sign(segment, edge->axis, edge->place, edge->high) > 0)
		return false;
	if (entry_of(segment, &search->window) == edge->entry)
		search_add(search, piece);
	return true;
}

/* A chain is sorted by height, so the segments that meet the edge are one run. */
static void
search_chain(const Column *pieces, Slice chain, const Edge *edge, Search *search)
{
	for (uint32_t to = chain.to; chain.from < to;)
	{
		uint32_t middle = chain.from + (to - chain.from) / 2;
		Segment segment = piece_segment(search->pieces, column_get(pieces, middle));

		if (passes_below(&segment, edge))
			chain.from = middle + 1;
		else
			to = middle;
	}
	for (; chain.from < chain.to && !search_is_done(search); chain.from++)
	{
		uint32_t piece = column_get(pieces, chain.from);
		Segment segment = piece_segment(search->pieces, piece);

		if (!report_if_entering(piece, &segment, edge, search))
			return;
	}
}

static void
search_edge(const SlabTree *tree, const Edge *edge, Search *search)
{
	const Chains *chains = &tree->chains;
	Stab stab;

	segment_tree_stab(&tree->segments, &tree->endpoints, search->pieces,
					  column_slice(&tree->label_starts, search->label), edge->cell, &stab);
	for (uint32_t i = 0; i < stab.loose_count; i++)
	{
		Segment segment = piece_segment(search->pieces, stab.loose[i]);

		if (!passes_below(&segment, edge))
			report_if_entering(stab.loose[i], &segment, edge, search);
	}
	for (uint32_t node = stab.leaf; node > 0; node /= 2)
	{
		Slice slab = column_slice(&chains->slab_starts, node);

		for (uint32_t chain = slab.from; chain < slab.to && !search_is_done(search); chain++)
			search_chain(&chains->pieces, column_slice(&chains->chain_starts, chain), edge, search);
	}
}

static bool
search_slabs(const void *tree, Search *search)
{
	const Slabs *slabs = tree;
	const Window *window = &search->window;

	if (!search_is_overlap(search))
		return false;
	range_tree_search(&slabs->left_ends, search);
	for (Entry entry = 0; entry < STARTS_INSIDE; entry++)
	{
		uint32_t axis = entry != ENTERS_LEFT;
		bool upper = entry == ENTERS_ABOVE;
		Edge edge = {.entry = entry,
					 .axis = axis,
					 .cell = upper ? search->region.max[axis] : search->region.min[axis],
					 .place = upper ? window->max[axis] : window->min[axis],
					 .low = window->min[1 - axis],
					 .high = window->max[1 - axis]};

		search_edge(&slabs->along[axis], &edge, search);
	}
	return true;
}

const TreeKind slabs_kind = {.min_axes = 2,
							 .max_axes = 2,
							 .build = build_slabs,
							 .transfer = transfer_slabs,
							 .search = search_slabs};
