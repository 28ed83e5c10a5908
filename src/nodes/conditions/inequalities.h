/*
 * Recognises inequalities between the two sides, however they are spelled, and
 * pairs them into dimensions.
 */
#ifndef GEOMQ_INEQUALITIES_H
#define GEOMQ_INEQUALITIES_H

#include "nodes/conditions/dimension.h"

/* The inequalities that a clause implies, as opaque pointers; NIL if there are none. */
extern List *inequalities_of_clause(const SideTest *test, Expr *clause, int position);

/* Dimensions that hold them all.  Consumes the list. */
extern List *pair_inequalities(List *inequalities);

#endif
