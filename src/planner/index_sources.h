/*
 * Which statements pass an index value to a query function, and from which
 * tables.  The planner's hooks see every statement in the backend, and ask here
 * so as to leave all others, and all other tables, as PostgreSQL plans them.
 */
#ifndef GEOMQ_INDEX_SOURCES_H
#define GEOMQ_INDEX_SOURCES_H

#include "nodes/pathnodes.h"

/* Called with the first argument of each call as it is simplified, which is before paths are made.
 */
extern void index_sources_note(PlannerInfo *root, Node *index);

extern bool statement_passes_index(const PlannerInfo *root);

/* Whether a call takes its index from this table, or from one that it is a partition of. */
extern bool table_is_index_source(const PlannerInfo *root, const RelOptInfo *rel);

/* An index is a bytea, or lies in a row or an array. */
extern bool type_may_hold_index(Oid type);

#endif
