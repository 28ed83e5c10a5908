/*
 * Aggregates over a join, grouped by columns of one side or not at all:
 *
 *   geomq aggregate        calls the totals by the names of the query's aggregates
 *     Agg                  adds up the rows of each group
 *       geomq join         for each probe, the aggregates of its matches
 *
 * So the groups need not be unique, and a probe may give a row in each batch.
 */
#ifndef GEOMQ_GROUPED_JOIN_H
#define GEOMQ_GROUPED_JOIN_H

#include "nodes/aggregate/grouping.h"
#include "nodes/join/join_path.h"

extern void add_grouped_join_paths(PlannerInfo *root, const Grouping *grouping,
								   const RangeJoin *join);

#endif
