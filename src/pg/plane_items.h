/*
 * Adds points, boxes, segments, paths and geometries to a builder.
 */
#ifndef GEOMQ_PLANE_ITEMS_H
#define GEOMQ_PLANE_ITEMS_H

#include "index/builder.h"
#include "pg/sql_type.h"

/* False for an empty geometry, which adds nothing. */
extern bool add_plane_item(Builder *builder, const ItemType *type, const RowFacts *facts,
						   const SqlType *item, Datum value);

#endif
