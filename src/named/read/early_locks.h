/*
 * Locks an index's tables when PostgreSQL would lock a table that the query names:
 * before the statement takes its snapshot.  That takes a name known to the planner.
 */
#ifndef GEOMQ_EARLY_LOCKS_H
#define GEOMQ_EARLY_LOCKS_H

#include "executor/execdesc.h"
#include "nodes/pathnodes.h"

/* To be called when one level of a query has been planned.  Raises no error over a name. */
extern void lock_planned_indexes(PlannerInfo *root);

/* To be called before the executor starts. */
extern void keep_late_locks_in_leader(QueryDesc *query);

#endif
