/*
 * Takes a probe to the trees of an index, in their order.  If none answers a
 * relation, it asks them for overlaps and tests each; failing that, it scans.
 */
#ifndef GEOMQ_ROUTE_H
#define GEOMQ_ROUTE_H

#include "index/model/index.h"

/* Turns the probe into the group and the region of a search.  False if nothing can overlap it. */
extern bool route_locate_overlap(const GeoIndex *index, const Probe *probe, Search *search);

/* Finds the pieces in a located search's region. */
extern void route_pieces(const GeoIndex *index, Search *search);

/* The same for a region that the caller has changed, so that it may lie off the axes. */
extern void route_region(const GeoIndex *index, Search *search);

/* The AxisIndex and the group in it that hold all a located search could match, or NULL. */
extern const struct AxisIndex *route_axis_index(const GeoIndex *index, const Search *search,
												Slice *group);

/* These take a search that has just begun.  They find the pieces that match, or one of each row. */
extern void route_matching_pieces(const GeoIndex *index, const Probe *probe, Search *search);
extern void route_rows(const GeoIndex *index, const Probe *probe, Search *search);

#endif
