/*
 * How many items lie over each point of a span: geomq's timelines and peaks.
 *
 * The items have one axis, or two of which the first holds values.  The span
 * is the probe's on the last axis; the probe's label and its value on the
 * first of two axes pick the group.  The relation is ignored.
 *
 * The core takes keys to be dense.  On a discrete axis a stretch such as (5,6)
 * holds no value, so the host drops it and joins what it kept apart.
 */
#ifndef GEOMQ_PROFILE_H
#define GEOMQ_PROFILE_H

#include "index/query/part_set.h"

typedef struct Stretch
{
	Span span; /* its keys may be the probe's own, and otherwise come as stored */
	uint64_t count;
	Key sum; /* NULL_WEIGHT if no item over it has a weight */
} Stretch;

/* The span cut into the longest stretches of one count and one sum, in order. */
extern size_t profile_stretches(const PartSet *set, const Probe *probe, Stretch **stretches);

/* The longest stretches that some item covers, in order.  Only their spans are set. */
extern size_t profile_cover(const PartSet *set, const Probe *probe, Stretch **stretches);

extern uint64_t profile_peak(const PartSet *set, const Probe *probe);

/* The highest sum of a stretch, or NULL_WEIGHT.  The parts must be weighted. */
extern Key profile_peak_sum(const PartSet *set, const Probe *probe);

#endif
