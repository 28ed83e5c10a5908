/*
 * The plan node "geomq join": builds trees over one side, and probes them with the other.
 *
 *   custom_plans       the probe side, the build side
 *   custom_exprs       two lists: the join clauses, and the inputs of any aggregates
 *   custom_private     the EMIT_ bits, as an Integer
 *   qual               for an outer join, the clauses that apply to its result
 *
 * With aggregates, it returns for each probe their values over its matches, in place of pairs.
 */
#ifndef GEOMQ_JOIN_H
#define GEOMQ_JOIN_H

#include "nodes/extensible.h"

#define JOIN_NAME "geomq join"

/* A join's type, in terms of the sides. */
enum
{
	EMIT_PAIRS = 1,
	EMIT_UNMATCHED_PROBES = 2,
	EMIT_MATCHED_PROBES = 4,
	EMIT_UNMATCHED_BUILT = 8,
	EMIT_MATCHED_BUILT = 16,

	EMIT_ANY_PROBES = EMIT_UNMATCHED_PROBES | EMIT_MATCHED_PROBES,
	EMIT_ANY_BUILT = EMIT_UNMATCHED_BUILT | EMIT_MATCHED_BUILT
};

/* Installs the planner's hook, and makes the node known to parallel workers. */
extern void join_init(void);

extern Node *join_create_state(CustomScan *plan);

#endif
