/*
 * Turns a point, a box, a segment or a circle into a query on two axes.
 */
#ifndef GEOMQ_SHAPE_IN_H
#define GEOMQ_SHAPE_IN_H

#include "pg/types/sql_type.h"

/* Also takes their text.  "axis" is that of x.  False if the type is none of them. */
extern bool read_shape_query(const SqlType *type, Datum value, uint32 axis, Probe *probe);

#endif
