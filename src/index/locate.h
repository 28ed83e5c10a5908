/*
 * Turns the keys of a probe into the group and the region of a search.
 */
#ifndef GEOMQ_LOCATE_H
#define GEOMQ_LOCATE_H

#include "index/index.h"

/* Starts the count of steps.  False if the group has no pieces. */
extern bool locate_probe(const GeoIndex *index, const Probe *probe, Relationship relation,
						 Search *search);

#endif
