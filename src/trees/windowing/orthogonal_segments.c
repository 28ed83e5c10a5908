#include "trees/windowing/orthogonal_segments.h"

#include "core/search/sorted_pieces.h"
#include "trees/range_tree/box_count.h"
#include "trees/windowing/interval_pst.h"

/* The segments that run along one axis. */
typedef struct Wires
{
	Centres centres;
	CellOrder across; /* each node's segments, by their place on the other axis */
} Wires;

typedef struct Crossing
{
	Corners corners;
	Wires wires[2];
} Crossing;

static void
build_wires(Wires *wires, const Draft *draft, uint32_t axis)
{
	Members nodes = centres_group(&wires->centres, draft, axis);
	Ordering across = members_order(&nodes, draft->lo[1 - axis]);

	cell_order_build(&wires->across, draft, &nodes, &across, ORDER_PIECES);
	centres_finish(&wires->centres, draft, axis,
				   &(Members){nodes.count, across.pieces, nodes.group_count, nodes.starts});
	ordering_free(&across);
	members_free(&nodes);
}

static void *
build_crossing(const Draft *draft, int options)
{
	Crossing *crossing = NEW_ZEROED(Crossing, 1);

	(void) options;
	corners_build(&crossing->corners, draft, LISTING_HALF);
	for (uint32_t axis = 0; axis < 2; axis++)
		build_wires(&crossing->wires[axis], draft, axis);
	return crossing;
}

static void *
transfer_crossing(void *tree, const Pieces *pieces, Directory *directory)
{
	Crossing *crossing = transfer_part(directory, tree, sizeof(Crossing));

	corners_transfer(&crossing->corners, pieces, directory);
	for (uint32_t axis = 0; axis < 2; axis++)
	{
		centres_transfer(&crossing->wires[axis].centres, directory);
		cell_order_transfer(&crossing->wires[axis].across, &pieces->lo[1 - axis], directory);
	}
	return crossing;
}

/* Adds those that start before the region on their axis, and reach it. */
static void
search_wires(const Wires *wires, uint32_t axis, Search *search)
{
	Branch path[MAX_BRANCHES];
	uint32_t length = centres_path(&wires->centres, &wires->across.list, axis,
								   search->region.min[axis], search, path);

	for (const Branch *node = path; node < path + length; node++)
		pst_search(node->tree, &node->crossing,
				   order_within(&wires->across, node->members, &search->region, 1 - axis), search);
}

static bool
search_crossing(const void *tree, Search *search)
{
	const Crossing *crossing = tree;

	if (!search_is_overlap(search))
		return false;
	if (corners_count(&crossing->corners, search))
		return true;
	for (uint32_t i = 0; i < crossing->corners.family_count; i++)
		range_tree_search(&crossing->corners.families[i].starts, search);
	for (uint32_t axis = 0; axis < 2; axis++)
		search_wires(&crossing->wires[axis], axis, search);
	return true;
}

const TreeKind crossing_kind = {.min_axes = 2,
								.max_axes = 2,
								.build = build_crossing,
								.transfer = transfer_crossing,
								.search = search_crossing};
