/*
 * A query as the trees see it: a region of cells.
 *
 * They know no keys, only cells: 32-bit numbers in the order of the keys (see
 * index/model/rank_space.h).  A piece covers the cells lo to hi, both included, on each
 * axis.  On an axis of values, lo is hi.
 */
#ifndef GEOMQ_REGION_H
#define GEOMQ_REGION_H

#include "core/base/host.h"

#define MAX_AXES 4

/* The positions from "from" up to but without "to". */
typedef struct Slice
{
	uint32_t from;
	uint32_t to;
} Slice;

/*
 * A piece matches if on every axis hi >= min and lo <= max.  With min <= max
 * that is an overlap; with min > max the piece contains the cells between.
 * If "inside" is set, it matches if lo >= min and hi <= max instead.
 */
typedef struct Region
{
	bool inside;
	uint32_t min[MAX_AXES];
	uint32_t max[MAX_AXES];
} Region;

static inline uint32_t
slice_size(Slice slice)
{
	return slice.to > slice.from ? slice.to - slice.from : 0;
}

static inline bool
slice_has(Slice slice, uint32_t position)
{
	return position >= slice.from && position < slice.to;
}

static inline Slice
slice_clip(Slice slice, Slice bounds)
{
	return (Slice){GREATER(slice.from, bounds.from), LESSER(slice.to, bounds.to)};
}

#endif
