#include "trees/windowing/orthogonal_segments.h"

#include "core/search/sorted_pieces.h"
#include "trees/range_tree/box_count.h"
#include "trees/windowing/interval_pst.h"

/* The segments that run along one axis. */
typedef struct Wires
{
	IntervalNodes interval_nodes;
	SortedPieces across; /* each node's segments, by their place on the other axis */
} Wires;

typedef struct OrthogonalSegments
{
	BoxCount corners;
	Wires wires[2];
} OrthogonalSegments;

static void
build_wires(Wires *wires, const BuildInput *input, uint32_t axis)
{
	PieceGroups nodes = interval_nodes_group(&wires->interval_nodes, input, axis);
	Ordering across = groups_order(&nodes, input->lo[1 - axis]);

	sorted_pieces_build(&wires->across, input, &nodes, &across, ORDER_PIECES);
	interval_nodes_finish(
		&wires->interval_nodes, input, axis,
		&(PieceGroups){nodes.count, across.pieces, nodes.group_count, nodes.starts});
	ordering_free(&across);
	groups_free(&nodes);
}

static void *
build_orthogonal_segments(const BuildInput *input, int options)
{
	OrthogonalSegments *crossing = NEW_ZEROED(OrthogonalSegments, 1);

	(void) options;
	box_count_build(&crossing->corners, input, LISTED_HALF);
	for (uint32_t axis = 0; axis < 2; axis++)
		build_wires(&crossing->wires[axis], input, axis);
	return crossing;
}

static void *
serde_orthogonal_segments(void *tree, const Pieces *pieces, Directory *directory)
{
	OrthogonalSegments *crossing = serde_part(directory, tree, sizeof(OrthogonalSegments));

	box_count_serde(&crossing->corners, pieces, directory);
	for (uint32_t axis = 0; axis < 2; axis++)
	{
		interval_nodes_serde(&crossing->wires[axis].interval_nodes, directory);
		sorted_pieces_serde(&crossing->wires[axis].across, &pieces->lo[1 - axis], directory);
	}
	return crossing;
}

/* Adds those that start before the region on their axis, and reach it. */
static void
search_wires(const Wires *wires, uint32_t axis, Search *search)
{
	Branch path[MAX_BRANCHES];
	uint32_t length = interval_nodes_path(&wires->interval_nodes, &wires->across.list, axis,
										  search->region.min[axis], search, path);

	for (const Branch *node = path; node < path + length; node++)
		pst_search(node->tree, &node->crossing,
				   order_within(&wires->across, node->groups, &search->region, 1 - axis), search);
}

static bool
search_orthogonal_segments(const void *tree, Search *search)
{
	const OrthogonalSegments *crossing = tree;

	if (!search_is_overlap(search))
		return false;
	if (box_count_search(&crossing->corners, search))
		return true;
	for (uint32_t i = 0; i < crossing->corners.family_count; i++)
		range_tree_search(&crossing->corners.families[i].starts, search);
	for (uint32_t axis = 0; axis < 2; axis++)
		search_wires(&crossing->wires[axis], axis, search);
	return true;
}

const TreeOps orthogonal_segments_ops = {.min_axes = 2,
										 .max_axes = 2,
										 .build = build_orthogonal_segments,
										 .serde = serde_orthogonal_segments,
										 .search = search_orthogonal_segments};
