/*
 * geomq_nearest and geomq_nearest_uuid.
 */
#include "postgres.h"

#include <math.h>

#include "utils/date.h"

#include "index/query/nearest.h"
#include "pg/functions/query_call.h"
#include "pg/functions/result_table.h"
#include "pg/runtime/encoding.h"
#include "pg/runtime/export.h"
#include "pg/types/row_id.h"

enum
{
	ARGUMENT_K = 2,
	ARGUMENT_MAX_DISTANCE
};

/* Distance is taken on the last point or box, or else on the last field that is no label. */
static Metric
metric_for(const ItemType *items)
{
	const Field *field = &items->fields[items->field_count - 1];

	if (item_is_plane(items))
		return (Metric){MEASURE_PLANE, 0};
	for (const Field *shape = field; shape-- > items->fields;)
		if (field_starts_shape(items, shape))
			return (Metric){MEASURE_PLANE, shape->axis};
	while (field > items->fields && field->form == FIELD_LABEL)
		field--;
	if (field->form != FIELD_LABEL)
		switch (field_key_type(field)->family)
		{
			case FAMILY_INTEGER:
				return (Metric){MEASURE_INTEGERS, field->axis, 1, true};
			case FAMILY_DATE:
				return (Metric){MEASURE_INTEGERS, field->axis, 1, true, DATEVAL_NOEND};
			case FAMILY_TIME:
			case FAMILY_TIMESTAMP:
			case FAMILY_TIMESTAMPTZ:
				return (Metric){MEASURE_INTEGERS, field->axis, USECS_PER_SEC, false, DT_NOEND};
			case FAMILY_FLOAT:
				return (Metric){MEASURE_DOUBLES, field->axis};
			case FAMILY_NUMERIC:
			case FAMILY_INTERVAL:
				return (Metric){MEASURE_DECIMALS, field->axis};
			default:
				break;
		}
	ereport(
		ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
		errmsg("an index over %s has no distances", printable(items->name)),
		errhint(
			"Index numbers, times, their ranges or shapes, or make one the last field of the ROW."));
}

static void
check_query(const Probe *probe, const Metric *metric)
{
	if (probe->compound)
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("cannot find the nearest items with a multirange or a circle"),
				errhint("Pass a value, a range or a point. For a radius, pass max_distance."));
	if (metric->measure == MEASURE_PLANE && !(span_is_point(&probe->spans[metric->axis]) &&
											  span_is_point(&probe->spans[metric->axis + 1])))
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("cannot find the items nearest to more than a point"),
				errhint("Pass a point as the query."));
}

static Datum
nearest_rows(FunctionCallInfo fcinfo, bool as_uuid)
{
	const PartSet *set = call_parts(fcinfo);
	int64 k = PG_GETARG_INT64(ARGUMENT_K);
	double reach =
		PG_NARGS() > ARGUMENT_MAX_DISTANCE ? PG_GETARG_FLOAT8(ARGUMENT_MAX_DISTANCE) : NAN;
	Neighbour *rows = NULL;
	size_t count = 0;
	Probe probe;

	if (k < 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("k must not be negative"),
				errhint("Pass the number of items wanted."));
	require_id_type(set, as_uuid);
	if (parts_type(set)->form != ITEM_UNKNOWN)
	{
		Metric metric = metric_for(parts_type(set));

		if (call_probe(fcinfo, set, PG_NARGS(), &probe))
		{
			check_query(&probe, &metric);
			count = parts_nearest(set, &probe, &metric, (uint64) k, reach, &rows);
		}
	}

	ResultTable table = result_table_create(fcinfo);

	for (size_t i = 0; i < count; i++)
		result_table_add(&table, (NullableDatum[]){PRESENT(row_id_to_datum(rows[i].id, as_uuid)),
												   PRESENT(Float8GetDatum(rows[i].distance))});
	PG_RETURN_VOID();
}

SQL_FUNCTION(geomq_nearest)
{
	return nearest_rows(fcinfo, false);
}

SQL_FUNCTION(geomq_nearest_uuid)
{
	return nearest_rows(fcinfo, true);
}
