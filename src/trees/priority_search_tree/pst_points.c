#include "trees/priority_search_tree/pst_points.h"

#include "core/search/sorted_pieces.h"
#include "trees/priority_search_tree/priority_search_tree.h"

typedef struct ThreeSided
{
	CellOrder by_y;
	PrioritySearchTree leftmost;
} ThreeSided;

static void *
build_three_sided(const Draft *draft, int options)
{
	ThreeSided *points = NEW_ZEROED(ThreeSided, 1);
	Ordering by_y = members_order(&draft->all, draft->lo[1]);

	(void) options;
	cell_order_build(&points->by_y, draft, &draft->all, &by_y, ORDER_PIECES);
	pst_build(&points->leftmost, draft->writer, draft->lo[0], by_y.pieces, draft->all.count,
			  AT_MOST);
	ordering_free(&by_y);
	return points;
}

static void *
transfer_three_sided(void *tree, const Pieces *pieces, Directory *directory)
{
	ThreeSided *points = transfer_part(directory, tree, sizeof(ThreeSided));

	cell_order_transfer(&points->by_y, &pieces->lo[1], directory);
	pst_transfer(&points->leftmost, directory);
	return points;
}

static bool
search_three_sided(const void *tree, Search *search)
{
	const ThreeSided *points = tree;
	HalfOpen left = {&points->by_y.list, NULL, AT_MOST, search->region.max[0]};

	pst_search(&points->leftmost, &left,
			   order_within(&points->by_y, search->group, &search->region, 1), search);
	return true;
}

const TreeKind three_sided_kind = {.min_axes = 2,
								   .max_axes = 2,
								   .build = build_three_sided,
								   .transfer = transfer_three_sided,
								   .search = search_three_sided};
