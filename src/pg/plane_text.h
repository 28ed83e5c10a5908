/*
 * Stored plane items as text: that of their geometric type, or EWKT.
 */
#ifndef GEOMQ_PLANE_TEXT_H
#define GEOMQ_PLANE_TEXT_H

#include "index/rows.h"

extern char *plane_item_to_text(const GeoIndex *index, const StoredRow *row);
extern char *box_to_text(const Span spans[2]);

#endif
