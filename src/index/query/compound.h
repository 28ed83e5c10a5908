/*
 * Queries that are more than one span on each axis: multiranges and circles.
 *
 * The trees are asked once for each combination of members, and for a circle's
 * bounding box.  Where a row can match only one member, or can be taken out of
 * a count again, their runs are kept.  Otherwise the matches are visited.
 */
#ifndef GEOMQ_COMPOUND_H
#define GEOMQ_COMPOUND_H

#include "index/query/route.h"

extern void route_compound(const GeoIndex *index, const Probe *probe, Search *search);

/* As route_rows, for any probe. */
static inline void
route_query(const GeoIndex *index, const Probe *probe, Search *search)
{
	if (UNLIKELY(probe->relation == RELATION_COMPOUND))
		route_compound(index, probe, search);
	else
		route_rows(index, probe, search);
}

#endif
