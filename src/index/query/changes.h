/*
 * Where along a span the count and the sum of a part set change.  profile.h says
 * how the probe is read.
 */
#ifndef GEOMQ_CHANGES_H
#define GEOMQ_CHANGES_H

#include "index/query/part_set.h"
#include "trees/multilevel/axis_index.h"

/* What is added to the totals where a stretch with this lower end begins. */
typedef struct Change
{
	SpanEnd at;
	Sum sum;
} Change;

typedef struct Changes
{
	Probe probe;
	uint32_t axis;

	/* The stretch that they have been read up to, and what lies over it. */
	Span stretch;
	Sum totals;

	Change *items;
	size_t count;
	size_t capacity;
	Pair *order;
	size_t next; /* in that order */

	/* The part being collected. */
	const IndexPart *part;
	uint32_t first_cell;
} Changes;

extern Changes changes_begin(const PartSet *set, const Probe *probe);

/* Collects those of all parts but one, which may be NULL, and stands on the first stretch. */
extern void changes_collect(Changes *changes, const PartSet *set, const IndexPart *omitted,
							Watch watch);

/* Moves to the next stretch, whose totals may be the same.  False after the last. */
extern bool changes_advance(Changes *changes);

#endif
