/*
 * Recognises the operators and functions under which two extents meet: those on
 * ranges, periods, networks, the plane and PostGIS's geometry.
 */
#ifndef GEOMQ_OVERLAPS_H
#define GEOMQ_OVERLAPS_H

#include "nodes/conditions/dimension.h"

/* NULL if the clause is none of them. */
extern Dimension *dimension_of_overlap(const SideTest *test, Expr *clause);

#endif
