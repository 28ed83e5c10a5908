#include "trees/crossing.h"

#include "trees/interval_tree.h"
#include "trees/priority_search_tree.h"
#include "trees/range_tree.h"

/* The segments that run along one axis. */
typedef struct Wires
{
	Column label_starts;
	CellOrder by_lo;
	Column node_starts;
	CellOrder across; /* each node's segments, by their place on the other axis */
	PrioritySearchTree first_starts;
	PrioritySearchTree last_ends;
} Wires;

typedef struct Crossing
{
	RangeTree starts;
	Wires wires[2];
} Crossing;

static void
build_wires(Wires *wires, const Draft *draft, uint32_t axis)
{
	Writer *writer = draft->writer;
	Members members = members_by_length(draft, axis, true);
	Ordering by_lo = members_order(&members, draft->lo[axis]);
	Members nodes = interval_nodes(&members, &by_lo, draft->hi[axis]);
	Ordering across = members_order(&nodes, draft->lo[1 - axis]);

	wires->label_starts = write_packed(writer, members.starts, members.group_count + 1);
	cell_order_build(&wires->by_lo, draft, &members, &by_lo, ORDER_PACKED_KEYS);
	wires->node_starts = write_packed(writer, nodes.starts, nodes.group_count + 1);
	cell_order_build(&wires->across, draft, &nodes, &across, ORDER_PIECES);
	pst_build(&wires->first_starts, writer, draft->lo[axis], across.pieces, nodes.count, AT_MOST);
	pst_build(&wires->last_ends, writer, draft->hi[axis], across.pieces, nodes.count, AT_LEAST);

	ordering_free(&across);
	members_free(&nodes);
	ordering_free(&by_lo);
	members_free(&members);
}

static void *
build_crossing(const Draft *draft, int options)
{
	Crossing *crossing = NEW_ZEROED(Crossing, 1);

	(void) options;
	range_tree_build(&crossing->starts, draft, draft->lo[1], LIST_PLAIN);
	for (uint32_t axis = 0; axis < 2; axis++)
		build_wires(&crossing->wires[axis], draft, axis);
	return crossing;
}

static void *
transfer_crossing(void *tree, const Pieces *pieces, Directory *directory)
{
	Crossing *crossing = transfer_part(directory, tree, sizeof(Crossing));

	range_tree_transfer(&crossing->starts, pieces, directory);
	for (uint32_t axis = 0; axis < 2; axis++)
	{
		Wires *wires = &crossing->wires[axis];

		transfer_column(directory, &wires->label_starts);
		cell_order_transfer(&wires->by_lo, &pieces->lo[axis], directory);
		transfer_column(directory, &wires->node_starts);
		cell_order_transfer(&wires->across, &pieces->lo[1 - axis], directory);
		pst_transfer(&wires->first_starts, directory);
		pst_transfer(&wires->last_ends, directory);
	}
	return crossing;
}

/* Adds those that start before the region on their axis, and reach it. */
static void
search_wires(const Wires *wires, uint32_t axis, Search *search)
{
	uint32_t edge = search->region.min[axis];
	Slice group = column_slice(&wires->label_starts, search->label);
	HalfOpen reaching = {&wires->across.list, &search->pieces->hi[axis], AT_LEAST, edge};
	HalfOpen started = {&wires->across.list, &search->pieces->lo[axis], AT_MOST, edge - 1};
	PathNode path[MAX_PATH];
	uint32_t length = interval_path(&wires->node_starts, group,
									look_up(lookup_at_least(&wires->by_lo, group, edge)), path);

	for (const PathNode *node = path; node < path + length; node++)
		pst_search(node->passed ? &wires->last_ends : &wires->first_starts,
				   node->passed ? &reaching : &started,
				   order_within(&wires->across, node->members, &search->region, 1 - axis), search);
}

static bool
search_crossing(const void *tree, Search *search)
{
	const Crossing *crossing = tree;

	if (!search_is_overlap(search))
		return false;
	range_tree_search(&crossing->starts, search);
	for (uint32_t axis = 0; axis < 2; axis++)
		search_wires(&crossing->wires[axis], axis, search);
	return true;
}

const TreeKind crossing_kind = {.min_axes = 2,
								.max_axes = 2,
								.build = build_crossing,
								.transfer = transfer_crossing,
								.search = search_crossing};
