/*
 * Has a lookup compute the aggregates of its subquery.
 */
#ifndef GEOMQ_SUBQUERY_H
#define GEOMQ_SUBQUERY_H

#include "nodes/aggregate/grouping.h"
#include "nodes/lookup/lookup_path.h"

/* Does nothing unless the trees can answer them all. */
extern void add_summarised_lookup(PlannerInfo *root, Grouping grouping, const LookupPath *rows);

#endif
