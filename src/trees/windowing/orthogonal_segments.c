#include "trees/windowing/orthogonal_segments.h"

#include "core/search/sorted_pieces.h"
#include "trees/range_tree/box_count.h"
#include "trees/windowing/interval_pst.h"

/* The segments that run along one axis. */
typedef struct ParallelSegments
{
	IntervalNodes interval_nodes;
	SortedPieces across; /* each node's segments, by their place on the other axis */
} ParallelSegments;

typedef struct OrthogonalSegments
{
	BoxCount box_count;
	ParallelSegments parallel[2];
} OrthogonalSegments;

static void
build_parallel(ParallelSegments *parallel, const BuildInput *input, uint32_t axis)
{
	PieceGroups nodes = interval_nodes_group(&parallel->interval_nodes, input, axis);
	Ordering across = groups_order(&nodes, input->lo[1 - axis]);

	sorted_pieces_build(&parallel->across, input, &nodes, &across, ORDER_PIECES);
	interval_nodes_finish(
		&parallel->interval_nodes, input, axis,
		&(PieceGroups){nodes.count, across.pieces, nodes.group_count, nodes.starts});
	ordering_free(&across);
	groups_free(&nodes);
}

static void *
build_orthogonal_segments(const BuildInput *input, int options)
{
	OrthogonalSegments *segments = NEW_ZEROED(OrthogonalSegments, 1);

	(void) options;
	box_count_build(&segments->box_count, input, LISTED_HALF);
	for (uint32_t axis = 0; axis < 2; axis++)
		build_parallel(&segments->parallel[axis], input, axis);
	return segments;
}

static void *
serde_orthogonal_segments(void *tree, const Pieces *pieces, Directory *directory)
{
	OrthogonalSegments *segments = serde_struct(directory, tree, sizeof(OrthogonalSegments));

	box_count_serde(&segments->box_count, pieces, directory);
	for (uint32_t axis = 0; axis < 2; axis++)
	{
		interval_nodes_serde(&segments->parallel[axis].interval_nodes, directory);
		sorted_pieces_serde(&segments->parallel[axis].across, &pieces->lo[1 - axis], directory);
	}
	return segments;
}

/* Adds those that start before the region on their axis, and reach it. */
static void
search_parallel(const ParallelSegments *parallel, uint32_t axis, Search *search)
{
	CrossingNode path[MAX_CROSSING_NODES];
	uint32_t length = interval_nodes_path(&parallel->interval_nodes, &parallel->across.list, axis,
										  search->region.min[axis], search, path);

	for (const CrossingNode *node = path; node < path + length; node++)
		pst_search(node->tree, &node->crossing,
				   order_within(&parallel->across, node->pieces, &search->region, 1 - axis),
				   search);
}

static bool
search_orthogonal_segments(const void *tree, Search *search)
{
	const OrthogonalSegments *segments = tree;

	if (!search_is_overlap(search))
		return false;
	if (box_count_search(&segments->box_count, search))
		return true;
	for (uint32_t i = 0; i < segments->box_count.family_count; i++)
		range_tree_search(&segments->box_count.families[i].starts, search);
	for (uint32_t axis = 0; axis < 2; axis++)
		search_parallel(&segments->parallel[axis], axis, search);
	return true;
}

const TreeOps orthogonal_segments_ops = {.min_axes = 2,
										 .max_axes = 2,
										 .build = build_orthogonal_segments,
										 .serde = serde_orthogonal_segments,
										 .search = search_orthogonal_segments};
