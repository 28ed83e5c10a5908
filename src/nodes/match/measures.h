/*
 * Which aggregates and sort keys the trees can answer without visiting the matches.
 */
#ifndef GEOMQ_MEASURES_H
#define GEOMQ_MEASURES_H

#include "nodes/conditions/dimension.h"

typedef enum Measure
{
	MEASURE_NONE,
	MEASURE_COUNT,
	MEASURE_SUM,
	MEASURE_AVERAGE,
	MEASURE_FIRST /* the least value under the aggregate's sort operator: min, max and their kin */
} Measure;

extern Measure measure_of(const Aggref *aggregate);
extern Oid aggregate_sort_operator(const Aggref *aggregate);

/*
 * Whether an expression reads only the build side, and cannot fail.  It is worked
 * out for every row, where the query would do so only for those that match.
 */
extern bool can_evaluate_early(const SideTest *test, void *expression);

/* Whether all the nodes are Aggrefs that the trees can answer. */
extern bool can_measure(const SideTest *test, List *aggregates);

/* For each Aggref a list of its argument and its filter, either of which may be NULL. */
extern List *aggregate_inputs(List *aggregates);

#endif
