/*
 * Bounding boxes that never lose a pair which a geometric operator accepts.
 * The operator itself must then be asked.
 */
#ifndef GEOMQ_PLANE_BOX_H
#define GEOMQ_PLANE_BOX_H

#include "utils/geo_decls.h"

#include "index/model/item.h"

extern BOX box_around_point(const Point *point);
extern BOX box_around_segment(const LSEG *segment);
extern BOX box_around_circle(const CIRCLE *circle);

/* Grows it by a distance, and by what an operator's tolerance and rounding can add to that. */
extern void box_grow(BOX *box, double distance);

/* The same for PostGIS, whose bounding boxes are rounded outward to single precision. */
extern void box_grow_as_geometry(BOX *box, double distance);

/* A box with a coordinate that is not finite is taken for the whole plane. */
extern void box_to_spans(const BOX *box, Span spans[2]);

#endif
