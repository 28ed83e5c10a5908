/*
 * Adds points, boxes, segments, paths and geometries to a builder.
 */
#ifndef GEOMQ_GEOMETRY_IN_H
#define GEOMQ_GEOMETRY_IN_H

#include "index/build/builder.h"
#include "pg/types/sql_type.h"

/* False for an empty geometry, which adds nothing. */
extern bool add_plane_item(Builder *builder, const ItemType *type, const RowFacts *facts,
						   const SqlType *item, Datum value);

/* Raises the error for a NaN, or for an infinity where there can be none. */
extern void refuse_coordinate(const ItemType *type, RowId row, double coordinate)
	__attribute__((noreturn, cold));

#endif
