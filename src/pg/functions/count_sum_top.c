/*
 * The functions that say something about the matches without listing them all:
 * geomq_count, _any, _sum, _min, _max, _first and _top.
 */
#include "postgres.h"

#include "pg/functions/query_call.h"
#include "pg/functions/result_table.h"
#include "pg/runtime/export.h"
#include "pg/types/row_id.h"

/* Of geomq_top, whose relation is the last. */
enum
{
	TOP_K = 2,
	TOP_DESCENDING,
	TOP_RELATION
};

SQL_FUNCTION(geomq_count)
{
	const PartSet *set = call_parts(fcinfo);
	Probe probe;

	if (!call_probe(fcinfo, set, ARGUMENT_RELATION, &probe))
		PG_RETURN_INT64(0);
	PG_RETURN_INT64((int64) parts_count(set, &probe));
}

SQL_FUNCTION(geomq_any)
{
	const PartSet *set = call_parts(fcinfo);
	Probe probe;

	PG_RETURN_BOOL(call_probe(fcinfo, set, ARGUMENT_RELATION, &probe) && parts_any(set, &probe));
}

static Datum
return_weight(FunctionCallInfo fcinfo, const PartSet *set, Key weight)
{
	NullableDatum result = weight_column(weight, parts_weight_scale(set));

	fcinfo->isnull = result.isnull;
	return result.value;
}

SQL_FUNCTION(geomq_sum)
{
	const PartSet *set = call_parts(fcinfo);
	Probe probe;

	require_weights(set);
	if (!call_probe(fcinfo, set, ARGUMENT_RELATION, &probe))
		PG_RETURN_NULL();
	return return_weight(fcinfo, set, parts_sum(set, &probe));
}

static Datum
extreme_weight(FunctionCallInfo fcinfo, Direction direction)
{
	const PartSet *set = call_parts(fcinfo);
	Probe probe;
	RowId id;
	Key weight;

	require_weights(set);
	if (!call_probe(fcinfo, set, ARGUMENT_RELATION, &probe) ||
		!parts_best(set, &probe, direction, &id, &weight))
		PG_RETURN_NULL();
	return return_weight(fcinfo, set, weight);
}

SQL_FUNCTION(geomq_min)
{
	return extreme_weight(fcinfo, LIGHTEST_FIRST);
}

SQL_FUNCTION(geomq_max)
{
	return extreme_weight(fcinfo, HEAVIEST_FIRST);
}

static Datum
first_id(FunctionCallInfo fcinfo, bool as_uuid)
{
	const PartSet *set = call_parts(fcinfo);
	Probe probe;
	RowId id;

	require_id_type(set, as_uuid);
	if (!call_probe(fcinfo, set, ARGUMENT_RELATION, &probe) ||
		!parts_best(set, &probe, LIGHTEST_FIRST, &id, NULL))
		PG_RETURN_NULL();
	return row_id_to_datum(id, as_uuid);
}

SQL_FUNCTION(geomq_first)
{
	return first_id(fcinfo, false);
}

SQL_FUNCTION(geomq_first_uuid)
{
	return first_id(fcinfo, true);
}

static Datum
top_rows(FunctionCallInfo fcinfo, bool as_uuid)
{
	const PartSet *set = call_parts(fcinfo);
	int64 k = PG_GETARG_INT64(TOP_K);
	Direction direction = PG_GETARG_BOOL(TOP_DESCENDING) ? HEAVIEST_FIRST : LIGHTEST_FIRST;
	RankedRow *rows = NULL;
	size_t count = 0;
	Probe probe;

	if (k < 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("k must not be negative"),
				errhint("For the lightest matches, pass descending => false."));
	require_weights(set);
	require_id_type(set, as_uuid);
	if (call_probe(fcinfo, set, TOP_RELATION, &probe))
		count = parts_top(set, &probe, direction, (uint64) k, &rows);

	ResultTable table = result_table_create(fcinfo);
	uint32 scale = parts_weight_scale(set);

	for (size_t i = 0; i < count; i++)
		result_table_add(&table, (NullableDatum[]){PRESENT(row_id_to_datum(rows[i].id, as_uuid)),
												   weight_column(rows[i].weight, scale)});
	PG_RETURN_VOID();
}

SQL_FUNCTION(geomq_top)
{
	return top_rows(fcinfo, false);
}

SQL_FUNCTION(geomq_top_uuid)
{
	return top_rows(fcinfo, true);
}
