/*
 * What every tree offers the index that holds it.
 */
#ifndef GEOMQ_TREE_OPS_H
#define GEOMQ_TREE_OPS_H

#include "core/search/search.h"

struct AxisIndex;

typedef struct TreeOps
{
	uint32_t min_axes;
	uint32_t max_axes;
	bool counts_only; /* it answers GOAL_COUNT and nothing else */

	/* NULL if the tree would be of no use for these pieces.  Each tree defines its own options. */
	void *(*build)(const BuildInput *input, int options);

	/* The tree is NULL when reading.  Returns the one written or read. */
	void *(*serde)(void *tree, const Pieces *pieces, Directory *directory);

	/* False to leave the search to the next tree; the caller then clears what it added. */
	bool (*search)(const void *tree, Search *search);

	/* Optional: the AxisIndex and the group in it that hold all the search could match, or NULL. */
	const struct AxisIndex *(*axis_index)(const void *tree, const Search *search, Slice *slice);

	/* Optional: the O(log n) searches that crossing segments would add to this overlap search. */
	uint64_t (*extra_searches)(const void *tree, const Search *search);
} TreeOps;

/* One tree of an index. */
typedef struct Tree
{
	uint32_t code; /* see index/model/tree_table.h */
	const char *name;
	const TreeOps *ops;
	void *state;
} Tree;

#endif
