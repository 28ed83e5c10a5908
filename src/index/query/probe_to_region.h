/*
 * Turns the keys of a probe into the group and the region of a search.
 */
#ifndef GEOMQ_PROBE_TO_REGION_H
#define GEOMQ_PROBE_TO_REGION_H

#include "index/model/index.h"

/* Starts the count of steps.  False if the group has no pieces. */
extern bool locate_probe(const GeoIndex *index, const Probe *probe, Relationship relation,
						 Search *search);

#endif
