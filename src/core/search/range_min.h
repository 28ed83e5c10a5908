/*
 * The least value in a slice.  Level l holds the least of each full block of
 * 16^l values.  O(log n), n/15 entries of space.
 */
#ifndef GEOMQ_RANGE_MIN_H
#define GEOMQ_RANGE_MIN_H

#include "core/format/sampled_search.h"

/* With no levels, as when zeroed, it looks at every value. */
typedef struct MinTree
{
	uint32_t depth;
	Column levels[MAX_LEVELS];
} MinTree;

typedef struct Minimum
{
	uint32_t value; /* UINT32_MAX for an empty slice */
	uint32_t level; /* the block it lies in */
	uint32_t block;
} Minimum;

/* Overwrites the values. */
extern void min_tree_build(MinTree *tree, Writer *writer, uint32_t *values, uint32_t count);
extern void min_tree_transfer(MinTree *tree, Directory *directory);

extern Minimum min_tree_find(const MinTree *tree, ColumnView values, Slice slice);
extern uint32_t min_tree_position(const MinTree *tree, ColumnView values, Minimum minimum);

#endif
