/*
 * Better paths for "FROM probes, indexes, geomq_stab(ix, x)" and its like, in
 * which a call takes its index from one relation and its query from another.
 */
#ifndef GEOMQ_LATERAL_H
#define GEOMQ_LATERAL_H

#include "nodes/pathnodes.h"

/* For set_rel_pathlist_hook. */
extern void lateral_adjust_scan(PlannerInfo *root, RelOptInfo *rel, RangeTblEntry *entry);

/* For set_join_pathlist_hook. */
extern void lateral_adjust_join(PlannerInfo *root, RelOptInfo *join, RelOptInfo *outer,
								RelOptInfo *inner, JoinType type, JoinPathExtraData *extra);

#endif
