#include "trees/priority_search_tree/pst_points.h"

#include "core/search/sorted_pieces.h"
#include "trees/priority_search_tree/priority_search_tree.h"

typedef struct PointPst
{
	SortedPieces by_y;
	PrioritySearchTree leftmost;
} PointPst;

static void *
build_point_pst(const BuildInput *input, int options)
{
	PointPst *points = NEW_ZEROED(PointPst, 1);
	Ordering by_y = groups_order(&input->all, input->lo[1]);

	(void) options;
	sorted_pieces_build(&points->by_y, input, &input->all, &by_y, ORDER_PIECES);
	pst_build(&points->leftmost, input->writer, input->lo[0], by_y.pieces, input->all.count,
			  AT_MOST);
	ordering_free(&by_y);
	return points;
}

static void *
serde_point_pst(void *tree, const Pieces *pieces, Directory *directory)
{
	PointPst *points = serde_struct(directory, tree, sizeof(PointPst));

	sorted_pieces_serde(&points->by_y, &pieces->lo[1], directory);
	pst_serde(&points->leftmost, directory);
	return points;
}

static bool
search_point_pst(const void *tree, Search *search)
{
	const PointPst *points = tree;
	PstQuery left = {&points->by_y.list, NULL, AT_MOST, search->region.max[0]};

	pst_search(&points->leftmost, &left,
			   order_within(&points->by_y, search->group, &search->region, 1), search);
	return true;
}

const TreeOps pst_points_ops = {.min_axes = 2,
								.max_axes = 2,
								.build = build_point_pst,
								.serde = serde_point_pst,
								.search = search_point_pst};
