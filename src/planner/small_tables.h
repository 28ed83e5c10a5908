/*
 * Row counts for the small tables that indexes are kept in.
 */
#ifndef GEOMQ_SMALL_TABLES_H
#define GEOMQ_SMALL_TABLES_H

#include "nodes/pathnodes.h"

/* Whether the planner has no statistics for the table, and has assumed a size that it has not. */
extern bool table_size_is_assumed(const RelOptInfo *rel, const RangeTblEntry *entry);

/* Counts the rows of such a table, and corrects the paths that scan it. */
extern void table_use_real_size(PlannerInfo *root, RelOptInfo *rel, const RangeTblEntry *entry);

#endif
