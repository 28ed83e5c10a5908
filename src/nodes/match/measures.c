#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_aggregate.h"
#include "utils/fmgroids.h"
#include "utils/syscache.h"

#include "nodes/conditions/failures.h"
#include "nodes/match/measures.h"

Oid
aggregate_sort_operator(const Aggref *aggregate)
{
	HeapTuple row = SearchSysCache1(AGGFNOID, ObjectIdGetDatum(aggregate->aggfnoid));

	if (!HeapTupleIsValid(row))
		elog(ERROR, "cache lookup failed for aggregate %u", aggregate->aggfnoid);

	Oid sort_operator = ((Form_pg_aggregate) GETSTRUCT(row))->aggsortop;

	ReleaseSysCache(row);
	return sort_operator;
}

/* Sums of floats are left out: an exact sum is not what rounding after each row gives. */
Measure
measure_of(const Aggref *aggregate)
{
	if (aggregate->aggdistinct != NIL || aggregate->aggorder != NIL ||
		aggregate->aggfnoid >= FirstNormalObjectId)
		return MEASURE_NONE;
	switch (aggregate->aggfnoid)
	{
		case F_COUNT_:
		case F_COUNT_ANY:
			return MEASURE_COUNT;
		case F_SUM_INT2:
		case F_SUM_INT4:
		case F_SUM_INT8:
		case F_SUM_NUMERIC:
			return MEASURE_SUM;
		case F_AVG_INT2:
		case F_AVG_INT4:
		case F_AVG_INT8:
		case F_AVG_NUMERIC:
			return MEASURE_AVERAGE;
		default:
			return OidIsValid(aggregate_sort_operator(aggregate)) ? MEASURE_FIRST : MEASURE_NONE;
	}
}

bool
can_evaluate_early(const SideTest *test, void *expression)
{
	return !(sides_used(test, expression) & USES_PROBE) && !may_fail(expression);
}

static List *
inputs_of(const Aggref *aggregate)
{
	return list_make2(aggregate->args ? linitial_node(TargetEntry, aggregate->args)->expr : NULL,
					  aggregate->aggfilter);
}

bool
can_measure(const SideTest *test, List *aggregates)
{
	ListCell *cell;

	foreach (cell, aggregates)
		if (!IsA(lfirst(cell), Aggref) || measure_of(lfirst(cell)) == MEASURE_NONE ||
			!can_evaluate_early(test, inputs_of(lfirst(cell))))
			return false;
	return aggregates != NIL;
}

List *
aggregate_inputs(List *aggregates)
{
	List *inputs = NIL;
	ListCell *cell;

	foreach (cell, aggregates)
		inputs = lappend(inputs, inputs_of(lfirst(cell)));
	return inputs;
}
