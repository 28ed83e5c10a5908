/*
 * Euclidean distances from a point: estimated in floating point, and compared
 * exactly.  A segment may have no length, and so stand for a point.
 */
#ifndef GEOMQ_DISTANCE_H
#define GEOMQ_DISTANCE_H

#include <float.h>
#include <math.h>

#include "core/geometry/predicates.h"

/* More than an estimate and the true distance can differ by, as a share of either. */
#define DISTANCE_ERROR 0x1p-38

/* What is estimated to lie beyond this is truly further than what has the given estimate. */
static inline double
distance_ceiling(double estimate)
{
	return estimate * (1 + DISTANCE_ERROR) + DBL_MIN;
}

/* Both may be infinite. */
static inline double
distance_along(double a, double b)
{
	return a == b ? 0 : fabs(a - b);
}

/* An estimate, here and below.  It is 0 only if the true distance is. */
static inline double
distance_to_point(const double point[2], const double other[2])
{
	double x = distance_along(point[0], other[0]);
	double y = distance_along(point[1], other[1]);
	double square = x * x + y * y;

	return LIKELY(square > 0x1p-900 && square < 0x1p900) ? sqrt(square) : hypot(x, y);
}

/* The point of the box that is nearest to this one, as a segment. */
static inline Segment
nearest_in_box(const double point[2], const Window *box)
{
	double x = GREATER(box->min[0], LESSER(point[0], box->max[0]));
	double y = GREATER(box->min[1], LESSER(point[1], box->max[1]));

	return (Segment){{x, y}, {x, y}};
}

/* The segment must be finite. */
extern double distance_to_segment(const double point[2], const Segment *segment);

/* The sign of the true distance to "a" less that to "b".  Infinite distances are equal. */
extern int distance_compare(const double point[2], const Segment *a, const Segment *b);

/* Whether the true distance is at most the radius.  The point must be finite. */
extern bool distance_is_within(const double point[2], const Segment *segment, double radius);

/* The least box of doubles that holds the circle. */
extern Window circle_bounds(const double center[2], double radius);

/* What rounding has taken from a + b, which must not overflow. */
static inline double
sum_error(double a, double b)
{
	double sum = a + b;

	return fabs(a) > fabs(b) ? b - (sum - a) : a - (sum - b);
}

#endif
