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
	bool counts_only;

	/* NULL if the tree would be of no use for these pieces.  Options are the kind's own. */
	void *(*build)(const BuildInput *input, int options);

	/* The tree is NULL when reading.  Returns the one written or read. */
	void *(*serde)(void *tree, const Pieces *pieces, Directory *directory);

	/* False if the tree has no good way; the caller then clears what it added. */
	bool (*search)(const void *tree, Search *search);

	/* Optional: the line, and the slice of it, that holds all the search could match. */
	const struct AxisIndex *(*axis_index)(const void *tree, const Search *search, Slice *slice);

	/* Optional: how many more searches of O(log n) this overlap would take than its bound says. */
	uint64_t (*extra_searches)(const void *tree, const Search *search);
} TreeOps;

typedef struct Tree
{
	uint32_t code; /* see index/model/tree_table.h */
	const char *name;
	const TreeOps *ops;
	void *state;
} Tree;

#endif
