/*
 * The plan node "geomq lookup": answers a correlated subquery from trees that last
 * from one of its executions to the next.
 *
 * The planner cannot know how often a subquery will run.  So the node starts with
 * the plan that PostgreSQL would have used, and builds only once that has taken
 * about as long as a build will.  It goes back to that plan if the trees prove slower.
 *
 *   custom_plans       PostgreSQL's plan; a scan of the table without the correlated clauses
 *   custom_exprs       three lists: those clauses, the inputs of aggregates, and sort keys
 *   custom_private     see LookupField
 */
#ifndef GEOMQ_LOOKUP_H
#define GEOMQ_LOOKUP_H

#include "nodes/extensible.h"

#define LOOKUP_NAME "geomq lookup"

typedef enum LookupField
{
	LOOKUP_PARAMS,         /* a list of the ids that make up the probe */
	LOOKUP_PATIENCE,       /* the microseconds to spend before building */
	LOOKUP_FITS_IN_MEMORY, /* as far as the planner can tell */
	LOOKUP_OUTPUT_COUNT,   /* the columns of PostgreSQL's plan */
	LOOKUP_LIMIT, /* how many rows are wanted, or ALL_MATCHES; without sort keys, a guess */
	LOOKUP_SORT_OPERATORS,
	LOOKUP_NULLS_FIRST
} LookupField;

/* Installs the planner's hook, and makes the node known to parallel workers. */
extern void lookup_init(void);

extern Node *lookup_create_state(CustomScan *plan);

#endif
