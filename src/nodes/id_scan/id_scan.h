/*
 * A plan node for geomq_stab and geomq_window in FROM.
 *
 * A Function Scan makes, fills and drops a tuplestore for every call, which
 * costs a join more than its searches do.  This node hands out the call's
 * array of ids instead.
 */
#ifndef GEOMQ_ID_SCAN_H
#define GEOMQ_ID_SCAN_H

#include "nodes/pathnodes.h"

/* Defines geomq.enable_scan, and makes the node known to parallel workers. */
extern void id_scan_init(void);

/* Puts the node in the place of a function's scan, if it can do all that is asked of that. */
extern void id_scan_replace_path(PlannerInfo *root, RelOptInfo *rel, const RangeTblEntry *entry);

#endif
