/*
 * Range minimum queries: the least value in a slice, and where it is.
 *
 * Level l holds the least of each full block of 16^l values.  O(log n), with
 * n/15 entries of space.
 */
#ifndef GEOMQ_RANGE_MIN_H
#define GEOMQ_RANGE_MIN_H

#include "core/format/sampled_search.h"

/* With no levels, as when zeroed, it looks at every value. */
typedef struct RangeMin
{
	uint32_t depth;
	Column levels[MAX_LEVELS];
} RangeMin;

typedef struct Minimum
{
	uint32_t value; /* UINT32_MAX for an empty slice */
	uint32_t level; /* the block it lies in */
	uint32_t block;
} Minimum;

/* Overwrites the values. */
extern void range_min_build(RangeMin *tree, Writer *writer, uint32_t *values, uint32_t count);
extern void range_min_serde(RangeMin *tree, Directory *directory);

extern Minimum range_min_find(const RangeMin *tree, ColumnView values, Slice slice);
extern uint32_t range_min_position(const RangeMin *tree, ColumnView values, Minimum minimum);

#endif
