/*
 * The range tree on points in the plane, with 16 children a node, and a wavelet
 * tree for fractional cascading.
 *
 * A count takes O(log n), and so does a report, in runs of the nodes' lists.
 * O(n log n) space: for each level a byte a point, and about two and a half for
 * its list.
 *
 * A piece's point has the piece's least x, and any y that it is given.
 */
#ifndef GEOMQ_RANGE_TREE_H
#define GEOMQ_RANGE_TREE_H

#include "core/search/tree_ops.h"
#include "trees/range_tree/rank_table.h"
#include "trees/range_tree/wavelet_tree.h"

/* The levels that keep a list. */
typedef enum ListedLevels
{
	LISTED_NONE, /* the tree only counts */
	LISTED_HALF, /* every other one; a node between is reported as its children */
	LISTED_ALL   /* with the summaries of weights */
} ListedLevels;

typedef struct RangeTree
{
	uint32_t count;
	ListedLevels listed_levels;
	bool numbers_are_ranks; /* the pieces lie in the order of x */
	RankTable cells[2];
	WaveletTree wavelet;         /* positions are in the order of y, ranks in that of x */
	PieceList lists[MAX_LEVELS]; /* for each level, its nodes' points in the order of y */
} RangeTree;

/* "sorted" has the pieces in the order of x, and of y. */
extern void range_tree_build_sorted(RangeTree *tree, const BuildInput *input,
									const PieceGroups *groups, const Ordering sorted[2],
									ListedLevels listed_levels);

/* On all pieces. */
extern void range_tree_build(RangeTree *tree, const BuildInput *input, uint32_t *y,
							 ListedLevels listed_levels);
extern void range_tree_serde(RangeTree *tree, const Pieces *pieces, Directory *directory);

/* Adds the pieces whose points are in the search's region. */
extern void range_tree_search(const RangeTree *tree, Search *search);

/* The ranks in the order of x of the pieces in the order of y; a new array. */
extern uint32_t *ranks_across(const BuildInput *input, const Ordering *by_x, const Ordering *by_y,
							  uint32_t count);

/* For pieces that are points. */
extern const TreeOps range_tree_ops;

#endif
