/*
 * The rows nearest to a query, in the exact order of their distances, then by id.
 *
 * The distance is taken on the metric's axis, where the probe has any span, or
 * on the two axes of the plane, where it has a point.  The label and the spans on
 * the other axes select rows, as for an overlap.  The relation is ignored.  An
 * empty item is at no distance, and is left out.  Any build will do, whatever its
 * needs.  For an index of points, the metric is {MEASURE_PLANE, 0}.
 */
#ifndef GEOMQ_NEAREST_H
#define GEOMQ_NEAREST_H

#include "index/query/neighbours.h"
#include "index/query/part_set.h"

/*
 * The first "limit" rows whose distance, as it is returned, is at most "reach";
 * NaN is above all, as in PostgreSQL.  Returns how many there are.  The rounded
 * distances never fall, and are equal where the true ones are.
 */
extern size_t parts_nearest(const PartSet *set, const Probe *probe, const Metric *metric,
							uint64_t limit, double reach, Neighbour **rows);

/* For a caller that does not know how many it will want.  Set the first three, and zero the rest.
 */
typedef struct NearestCursor
{
	const PartSet *set;
	const Probe *probe;
	const Metric *metric;

	Neighbour *rows;
	size_t count;
	size_t position;
	uint64_t asked;
} NearestCursor;

/*
 * The next row, good until the next call; NULL after the last.  Searches again,
 * for four times as many, whenever it runs out.  What the host allocates in one
 * call must last until the last.
 */
extern const Neighbour *nearest_next(NearestCursor *cursor);

#endif
