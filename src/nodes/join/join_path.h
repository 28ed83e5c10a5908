/*
 * One way to run a join on the trees, its paths, and the plan that they become.
 */
#ifndef GEOMQ_JOIN_PATH_H
#define GEOMQ_JOIN_PATH_H

#include "nodes/match/planning.h"

typedef struct RangeJoin
{
	RelOptInfo *rel;
	List *outputs; /* the relation's columns, before the planner gives it a final target */
	RelOptInfo *sides[SIDE_COUNT];
	int emits;
	bool is_outer;
	List *restrictions;

	/* Set by range_join_recognise. */
	List *clauses;
	List *result_clauses; /* of an outer join: those that filter its result */
	Conditions conditions;
	List *spellings;

	/* The share of all pairs that the trees find, and whether statistics say so. */
	Selectivity selectivity;
	bool has_statistics;
	Selectivity label_selectivity;  /* the part of that which is due to equalities */
	Selectivity filter_selectivity; /* the share of the pairs found that pass the filters */
} RangeJoin;

typedef struct RangeJoinPath
{
	CustomPath path;
	RangeJoin join;
	List *aggregates; /* Aggrefs, if it summarises each probe's matches */
} RangeJoinPath;

extern const CustomPathMethods join_path_methods;
extern const CustomScanMethods join_plan_methods;

/* False if the trees can answer none of its restrictions. */
extern bool range_join_recognise(PlannerInfo *root, RangeJoin *join);

/* The same join, built on its other side.  It has to be recognised again. */
extern RangeJoin range_join_swap(const RangeJoin *join);

/* Leaves the rows and the costs to the caller. */
extern RangeJoinPath *range_join_path_create(const RangeJoin *join, Path *build, Path *probe);

#endif
