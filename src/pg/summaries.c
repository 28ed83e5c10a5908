/*
 * The functions that say something about the matches without listing them all:
 * geomq_count, _any, _sum, _min, _max, _first and _top.
 */
#include "postgres.h"

#include "pg/call.h"
#include "pg/result_table.h"
#include "pg/row_id.h"

#define ARGUMENT_RELATION 2

/* Of geomq_top, whose relation is the last. */
enum
{
	TOP_K = 2,
	TOP_DESCENDING,
	TOP_RELATION
};

PG_FUNCTION_INFO_V1(geomq_count);
PG_FUNCTION_INFO_V1(geomq_any);
PG_FUNCTION_INFO_V1(geomq_sum);
PG_FUNCTION_INFO_V1(geomq_min);
PG_FUNCTION_INFO_V1(geomq_max);
PG_FUNCTION_INFO_V1(geomq_first);
PG_FUNCTION_INFO_V1(geomq_first_uuid);
PG_FUNCTION_INFO_V1(geomq_top);
PG_FUNCTION_INFO_V1(geomq_top_uuid);

Datum
geomq_count(PG_FUNCTION_ARGS)
{
	const PartSet *set = call_parts(fcinfo);
	Probe probe;

	if (!call_probe(fcinfo, set, ARGUMENT_RELATION, &probe))
		PG_RETURN_INT64(0);
	PG_RETURN_INT64((int64) parts_count(set, &probe));
}

Datum
geomq_any(PG_FUNCTION_ARGS)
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

Datum
geomq_sum(PG_FUNCTION_ARGS)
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

Datum
geomq_min(PG_FUNCTION_ARGS)
{
	return extreme_weight(fcinfo, LIGHTEST_FIRST);
}

Datum
geomq_max(PG_FUNCTION_ARGS)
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

Datum
geomq_first(PG_FUNCTION_ARGS)
{
	return first_id(fcinfo, false);
}

Datum
geomq_first_uuid(PG_FUNCTION_ARGS)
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

Datum
geomq_top(PG_FUNCTION_ARGS)
{
	return top_rows(fcinfo, false);
}

Datum
geomq_top_uuid(PG_FUNCTION_ARGS)
{
	return top_rows(fcinfo, true);
}
