/*
 * The range tree on points in the plane, with 16 children a node and cascading
 * by ranks.  A count takes O(log n), and so does a report, in runs of the
 * nodes' lists.  O(n log n) space: about 3.5 bytes a point for each level.
 *
 * A piece's point has the piece's least x, and any y that it is given.
 */
#ifndef GEOMQ_RANGE_TREE_H
#define GEOMQ_RANGE_TREE_H

#include "trees/cascade.h"
#include "trees/cell_order.h"
#include "trees/tree.h"

typedef struct RangeTree
{
	CellOrder by_x;
	SortedKeys y;
	Cascade cascade;             /* positions are in the order of y, ranks in that of x */
	PieceList lists[MAX_LEVELS]; /* for each level, its nodes' points in the order of y */
} RangeTree;

extern void range_tree_build(RangeTree *tree, const Draft *draft, uint32_t *y, int summaries);
extern void range_tree_transfer(RangeTree *tree, const Pieces *pieces, Directory *directory);

/* Adds the pieces whose points are in the search's region. */
extern void range_tree_search(const RangeTree *tree, Search *search);

/* The ranks in the order of x of the pieces in the order of y; a new array. */
extern uint32_t *ranks_across(const Draft *draft, const Ordering *by_x, const Ordering *by_y,
							  uint32_t count);

/* For pieces that are points. */
extern const TreeKind range_tree_kind;

#endif
