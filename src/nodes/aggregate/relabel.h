/*
 * The plan node "geomq aggregate": passes its child's rows on under other names.
 *
 * The nodes above it look for the query's own aggregates, where the child has
 * computed the same values by other expressions.
 */
#ifndef GEOMQ_RELABEL_H
#define GEOMQ_RELABEL_H

#include "nodes/pathnodes.h"

extern void relabel_init(void);

/* "names" has an expression for each of the child's columns.  The filter is in terms of those. */
extern Path *relabel_path_create(PlannerInfo *root, RelOptInfo *rel, Path *child, List *names,
								 List *filter);

#endif
