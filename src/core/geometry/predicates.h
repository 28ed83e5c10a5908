/*
 * Geometric tests that are exact for all finite doubles.
 *
 * Each is first computed in floating point with a bound on its error, and
 * only if the bound leaves the sign open, again in integers.  An array of two
 * doubles is indexed by axis.  A segment's "height" at a place on one axis is
 * its coordinate on the other.
 */
#ifndef GEOMQ_PREDICATES_H
#define GEOMQ_PREDICATES_H

#include "core/base/host.h"

/* "from" is the left end, or the lower end of a vertical segment. */
typedef struct Segment
{
	double from[2];
	double to[2];
} Segment;

typedef struct Window
{
	double min[2];
	double max[2];
} Window;

/* The true height is within "error" of the value. */
typedef struct Height
{
	double value;
	double error;
} Height;

static inline bool
segment_is_sloped(const Segment *segment)
{
	return segment->from[0] != segment->to[0] && segment->from[1] != segment->to[1];
}

static inline bool
segment_descends(const Segment *segment)
{
	return segment->from[1] > segment->to[1];
}

/* One of the diagonals of a box. */
static inline Segment
segment_across(const Window *box, bool descends)
{
	return (Segment){{box->min[0], descends ? box->max[1] : box->min[1]},
					 {box->max[0], descends ? box->min[1] : box->max[1]}};
}

/* For these, a segment must have some extent along the axis. */

/* The sign of the height of the segment's line at "place", less "level". */
extern int height_sign(const Segment *segment, uint32_t axis, double place, double level);

/* "place" must be within the segment's extent. */
extern Height height_estimate(const Segment *segment, uint32_t axis, double place);

/* The sign of a's height less b's, with no estimate tried first. */
extern int height_compare(const Segment *a, const Segment *b, uint32_t axis, double place);

/* Where along the axis all of some segments, picked by their numbers, have a height. */
extern void shared_stretch(const Segment *segments, const uint32_t *numbers, uint32_t count,
						   uint32_t axis, double ends[2]);

/* The segment's bounding box must meet the window, which must be finite. */
extern bool segment_meets(const Segment *segment, const Window *window);

#endif
