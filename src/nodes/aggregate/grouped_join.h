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

#include "nodes/join/join_path.h"

typedef struct Grouping
{
	RelOptInfo *rel;
	PathTarget *columns; /* those grouped by, and those that depend on them */
	List *aggregates;
	List *having;
} Grouping;

extern void add_grouped_join_paths(PlannerInfo *root, const Grouping *grouping,
								   const RangeJoin *join);

#endif
