/*
 * What a join on the trees costs, and whether an index would do better.
 */
#ifndef GEOMQ_COST_H
#define GEOMQ_COST_H

#include "nodes/join/join_path.h"

/* Sets the costs of a path that has its rows. */
extern void cost_range_join(PlannerInfo *root, RangeJoinPath *path);
extern void allow_for_cheap_semi_joins(RangeJoinPath *path);

/*
 * Whether a nested loop over an existing index is cheaper than the path.  PostgreSQL's
 * own cost for that loop cannot tell, as it expects thousands of matches for each probe.
 */
extern bool index_would_win(PlannerInfo *root, const RangeJoinPath *path);

#endif
