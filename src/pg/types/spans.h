/*
 * Makes spans, and changes their form where keys are discrete.
 *
 * The core knows no successors, so [1,4] and [1,5) differ to it.  Intervals on
 * a discrete axis are therefore all kept half-open, as int4range keeps them.
 * An end with no neighbour to move to, such as infinity, stays as it is.
 */
#ifndef GEOMQ_SPANS_H
#define GEOMQ_SPANS_H

#include <math.h>

#include "utils/geo_decls.h"

#include "pg/types/key_types.h"

/* The box with these opposite corners.  False if a coordinate is NaN. */
static inline bool
spans_from_corners(Span spans[2], const Point *a, const Point *b)
{
	spans[0] = span_between(key_from_double(Min(a->x, b->x)), key_from_double(Max(a->x, b->x)));
	spans[1] = span_between(key_from_double(Min(a->y, b->y)), key_from_double(Max(a->y, b->y)));
	return !isunordered(a->x, b->x) && !isunordered(a->y, b->y);
}

/* Which of two ends of spans that are not empty lies further to the left. */
extern int lower_end_compare(SpanEnd a, SpanEnd b);

/* The least span that covers both. */
extern Span span_hull(Span a, Span b);

/* Gives the span empty ends if nothing lies between them.  The next two do so too. */
extern void span_settle(Span *span);

extern void span_make_half_open(const KeyType *type, Span *span);
extern void span_make_closed(const KeyType *type, Span *span);

#endif
