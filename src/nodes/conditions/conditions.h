/*
 * Sorts the clauses of a join into what the trees answer and what is left.
 *
 * The planner and the executor both call this, each on its own form of the
 * clauses, so a plan has to carry nothing but those.
 */
#ifndef GEOMQ_CONDITIONS_H
#define GEOMQ_CONDITIONS_H

#include "nodes/conditions/labels.h"

typedef struct Conditions
{
	List *labels;
	List *dimensions; /* their axes are numbered in this order */
	int axis_count;
	Relationship relation; /* of the build side's spans to the probe side's, on every axis */

	/* Clauses on one side alone, as an outer join has.  They are tested before its keys are read.
	 */
	List *guards[SIDE_COUNT];

	/* Every pair that passes the clauses is found by the trees, and passes the last two. */
	List *tree_clauses;
	List *rechecks; /* the tree clauses of which the trees find too much */
	List *filters;  /* all other clauses */
} Conditions;

/* The clauses are bare expressions.  Without a dimension the trees are of no use. */
extern Conditions conditions_recognise(const SideTest *test, List *clauses);

static inline bool
conditions_are_exact(const Conditions *conditions)
{
	return conditions->rechecks == NIL && conditions->filters == NIL;
}

/* The expressions that are worked out for each row of a side. */
extern List *conditions_inputs(const Conditions *conditions, JoinSide side);

#endif
