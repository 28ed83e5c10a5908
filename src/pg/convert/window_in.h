/*
 * Turns a shape or a PostGIS geometry into a query on items in the plane.
 */
#ifndef GEOMQ_WINDOW_IN_H
#define GEOMQ_WINDOW_IN_H

#include "index/query/part_set.h"
#include "pg/types/sql_type.h"

/* Sets the probe's spans.  False for an empty geometry, which matches nothing. */
extern bool read_plane_query(const PartSet *set, const SqlType *type, Datum value, Probe *probe);

#endif
