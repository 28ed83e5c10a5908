/*
 * McCreight's priority search tree: the positions of a slice whose cell is at
 * least, or at most, a limit.  O(log n + k), in linear space.
 *
 * Its points are blocks of 16 positions, each with its most extreme cell, so
 * it takes a sixteenth of the space, and a block that it finds is one vector
 * comparison.  It is a heap in an array: node i has the children 2i and 2i + 1,
 * which halve its blocks, and holds the most extreme block that no ancestor has.
 */
#ifndef GEOMQ_PRIORITY_SEARCH_TREE_H
#define GEOMQ_PRIORITY_SEARCH_TREE_H

#include "core/search/search.h"

typedef enum Side
{
	AT_LEAST,
	AT_MOST
} Side;

typedef struct PrioritySearchTree
{
	uint32_t height;
	Column nodes; /* the cell, then height + 1 bits with the block plus 1; 0 if vacant */
} PrioritySearchTree;

/* With a slice of the list, a three-sided query. */
typedef struct PstQuery
{
	const PieceList *list;
	const Column *cells; /* by piece; if NULL, search_scan tests the blocks found */
	Side side;
	uint32_t limit;
} PstQuery;

/* The cells are by piece; "pieces" are the entries of the list. */
extern void pst_build(PrioritySearchTree *tree, Writer *writer, const uint32_t *cells,
					  const uint32_t *pieces, uint32_t count, Side side);
extern void pst_serde(PrioritySearchTree *tree, Directory *directory);
extern void pst_search(const PrioritySearchTree *tree, const PstQuery *query, Slice slice,
					   Search *search);

/* A further test, of positions that a query selects. */
typedef struct PstFilter
{
	bool (*passes)(void *context, uint32_t position);
	void *context;
} PstFilter;

/* Adds only those that pass it.  The query must have cells, here and below. */
extern void pst_search_filtered(const PrioritySearchTree *tree, const PstQuery *query, Slice slice,
								const PstFilter *filter, Search *search);

/* Those that pass must come before those that fail.  Returns a position between.  O(log n). */
extern uint32_t pst_partition_point(const PrioritySearchTree *tree, const PstQuery *query,
									Slice slice, const PstFilter *filter);

#endif
