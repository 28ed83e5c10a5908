/*
 * A lookup's path, and the plan that it becomes.
 */
#ifndef GEOMQ_LOOKUP_PATH_H
#define GEOMQ_LOOKUP_PATH_H

#include "nodes/match/planning.h"

/* A table in a subquery, some of whose clauses depend on the queries around it. */
typedef struct Correlation
{
	RelationSides sides;
	List *clauses; /* those */
	Conditions conditions;
	Path *scan; /* without them; its columns start with the relation's own */
} Correlation;

typedef struct LookupPath
{
	CustomPath path;
	const Correlation *correlation;
	int limit;
	List *sort_clauses; /* SortGroupClauses */
	List *aggregates;
	List *having;
} LookupPath;

extern const CustomPathMethods lookup_path_methods;
extern const CustomScanMethods lookup_plan_methods;

/* It has the rows, the costs, the order and the columns of PostgreSQL's own path. */
extern LookupPath *lookup_path_create(const Correlation *correlation, Path *own);

#endif
