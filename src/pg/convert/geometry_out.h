/*
 * Stored plane items as text: that of their geometric type, or EWKT.
 */
#ifndef GEOMQ_GEOMETRY_OUT_H
#define GEOMQ_GEOMETRY_OUT_H

#include "index/model/row_decode.h"

extern char *plane_item_to_text(const GeoIndex *index, const StoredRow *row);
extern char *point_to_text(Key x, Key y);
extern char *box_to_text(const Span spans[2]);

#endif
