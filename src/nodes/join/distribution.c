#include "postgres.h"

#include <math.h>

#include "access/htup_details.h"
#include "catalog/pg_statistic.h"
#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "utils/date.h"
#include "utils/fmgroids.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rangetypes.h"
#include "utils/selfuncs.h"
#include "utils/timestamp.h"

#include "nodes/join/distribution.h"

/* The shares add up to 1.  Rows that are NULL, and so match nothing, are left out. */
struct Distribution
{
	int common_count;
	double *common_values;
	double *common_shares;
	int bound_count;
	double *bounds; /* of the histogram's buckets */
	double bucket_share;
	double shift;
};

static bool
is_on_line(Oid type)
{
	return OidIsValid(common_key_type(type, type));
}

/* Times are in microseconds.  NaN lies above all. */
static double
position_of(Datum value, Oid type)
{
	double number;

	switch (type)
	{
		case INT2OID:
			return DatumGetInt16(value);
		case INT4OID:
			return DatumGetInt32(value);
		case DATEOID:
			return (double) DatumGetDateADT(value) * USECS_PER_DAY;
		case INTERVALOID:
			number = (double) DatumGetIntervalP(value)->month * DAYS_PER_MONTH +
					 DatumGetIntervalP(value)->day;
			return number * USECS_PER_DAY + (double) DatumGetIntervalP(value)->time;
		case FLOAT4OID:
			number = DatumGetFloat4(value);
			break;
		case FLOAT8OID:
			number = DatumGetFloat8(value);
			break;
		case NUMERICOID:
			number = DatumGetFloat8(DirectFunctionCall1(numeric_float8_no_overflow, value));
			break;
		default:
			return (double) DatumGetInt64(value);
	}
	return isnan(number) ? INFINITY : number;
}

/* False unless it is a constant that can be added to a value of the type. */
static bool
add_constant(double *shift, int sign, const Expr *expression, Oid shifted_type)
{
	const Const *constant = (const Const *) expression;

	if (!IsA(constant, Const) || constant->constisnull ||
		!(is_on_line(constant->consttype) || constant->consttype == INTERVALOID))
		return false;
	*shift += sign * position_of(constant->constvalue, constant->consttype) *
			  (shifted_type == DATEOID && constant->consttype != INTERVALOID ? USECS_PER_DAY : 1);
	return isfinite(*shift);
}

static bool
is_range_constructor(const FuncExpr *call)
{
	return call->funcid < FirstNormalObjectId && type_is_range(call->funcresulttype) &&
		   list_length(call->args) >= 2 && !type_is_range(exprType(linitial(call->args)));
}

/* Goes down to the column of "x + 5", "x::bigint", "coalesce(x, ...)" or "daterange(x, y)". */
static Expr *
find_column(Expr *expression, int end, double *shift, bool *null_is_unbounded)
{
	for (;;)
	{
		const OpExpr *operation = (const OpExpr *) expression;
		const FuncExpr *call = (const FuncExpr *) expression;

		if (IsA(expression, CoalesceExpr))
		{
			*null_is_unbounded = true;
			expression = linitial(((CoalesceExpr *) expression)->args);
		}
		else if (IsA(expression, FuncExpr) && is_range_constructor(call))
		{
			*null_is_unbounded = true;
			expression = list_nth(call->args, end);
		}
		else if (IsA(expression, FuncExpr) && call->funcid < FirstNormalObjectId &&
				 (call->funcformat == COERCE_IMPLICIT_CAST ||
				  call->funcformat == COERCE_EXPLICIT_CAST))
			expression = linitial(call->args);
		else if (IsA(expression, OpExpr) && operation->opno < FirstNormalObjectId &&
				 list_length(operation->args) == 2)
		{
			const char *name = get_opname(operation->opno);
			int sign = strcmp(name, "+") == 0 ? 1 : strcmp(name, "-") == 0 ? -1 : 0;

			expression = linitial(operation->args);
			if (sign == 0 ||
				!add_constant(shift, sign, lsecond(operation->args), exprType((Node *) expression)))
				return NULL;
		}
		else
			return expression;
	}
}

static double
position_of_bound(TypeCacheEntry *range, Datum value, int end)
{
	RangeBound bounds[2];
	bool is_empty;

	range_deserialize(range, DatumGetRangeTypeP(value), &bounds[LOWER_END], &bounds[UPPER_END],
					  &is_empty);
	if (is_empty || bounds[end].infinite)
		return end == LOWER_END ? -INFINITY : INFINITY;
	return position_of(bounds[end].val, getBaseType(range->rngelemtype->type_id));
}

static void
read_histogram(Distribution *found, HeapTuple statistics, TypeCacheEntry *range, int end)
{
	AttStatsSlot slot;

	if (!get_attstatsslot(&slot, statistics,
						  range ? STATISTIC_KIND_BOUNDS_HISTOGRAM : STATISTIC_KIND_HISTOGRAM,
						  InvalidOid, ATTSTATSSLOT_VALUES))
		return;
	found->bound_count = slot.nvalues;
	found->bounds = palloc(slot.nvalues * sizeof(double));
	for (int i = 0; i < slot.nvalues; i++)
		found->bounds[i] = range ? position_of_bound(range, slot.values[i], end)
								 : position_of(slot.values[i], getBaseType(slot.valuetype));
	free_attstatsslot(&slot);
}

/* Leaves room for one value more. */
static void
read_common_values(Distribution *found, HeapTuple statistics, bool has_them)
{
	AttStatsSlot slot = {0};

	if (has_them)
		get_attstatsslot(&slot, statistics, STATISTIC_KIND_MCV, InvalidOid,
						 ATTSTATSSLOT_VALUES | ATTSTATSSLOT_NUMBERS);
	found->common_count = slot.nvalues;
	found->common_values = palloc((slot.nvalues + 1) * sizeof(double));
	found->common_shares = palloc((slot.nvalues + 1) * sizeof(double));
	for (int i = 0; i < slot.nvalues; i++)
	{
		found->common_values[i] = position_of(slot.values[i], getBaseType(slot.valuetype));
		found->common_shares[i] = slot.numbers[i];
	}
	free_attstatsslot(&slot);
}

/* False if nothing is known but the NULLs. */
static bool
settle_shares(Distribution *found, double null_share, bool null_is_unbounded, int end)
{
	double common = 0;

	for (int i = 0; i < found->common_count; i++)
		common += found->common_shares[i];

	double rest = found->bound_count >= 2 ? Max(1 - null_share - common, 0) : 0;
	double total = common + rest + (null_is_unbounded ? null_share : 0);

	if (common + rest <= 0)
		return false;
	found->common_values[found->common_count] = end == LOWER_END ? -INFINITY : INFINITY;
	found->common_shares[found->common_count++] = null_is_unbounded ? null_share : 0;
	for (int i = 0; i < found->common_count; i++)
		found->common_shares[i] /= total;
	found->bucket_share = rest > 0 ? rest / total / (found->bound_count - 1) : 0;
	return true;
}

Distribution *
distribution_of_end(PlannerInfo *root, const Operand *operand, int end)
{
	Distribution *found = palloc0(sizeof *found);
	bool null_is_unbounded = operand->waiver != NULL;
	Expr *value =
		operand->form == OPERAND_PERIOD && end == UPPER_END ? operand->other : operand->value;
	VariableStatData column;

	if (operand->form == OPERAND_SHIFTED && operand->other &&
		!add_constant(&found->shift, operand->sign, operand->other, exprType((Node *) value)))
		return NULL;
	if ((value = find_column(value, end, &found->shift, &null_is_unbounded)) == NULL)
		return NULL;
	examine_variable(root, (Node *) value, 0, &column);

	Oid type = getBaseType(column.atttype);
	TypeCacheEntry *range =
		type_is_range(type) ? lookup_type_cache(type, TYPECACHE_RANGE_INFO) : NULL;
	bool is_known = HeapTupleIsValid(column.statsTuple) &&
					is_on_line(range ? getBaseType(range->rngelemtype->type_id) : type);

	if (is_known)
	{
		read_histogram(found, column.statsTuple, range, end);
		read_common_values(found, column.statsTuple, range == NULL);
		is_known =
			settle_shares(found, ((Form_pg_statistic) GETSTRUCT(column.statsTuple))->stanullfrac,
						  null_is_unbounded, end);
	}
	ReleaseVariableStats(column);
	return is_known ? found : NULL;
}

/* Buckets that reach an infinity count as half full. */
static double
share_below(const Distribution *distribution, double limit, bool or_equal)
{
	const double *bounds = distribution->bounds;
	double share = 0;
	int below = 0;

	limit -= distribution->shift;
	if (!or_equal)
		limit = nextafter(limit, -INFINITY);
	for (int i = 0; i < distribution->common_count; i++)
		share += distribution->common_values[i] <= limit ? distribution->common_shares[i] : 0;
	for (int above = distribution->bound_count; below < above;)
	{
		int middle = (below + above) / 2;

		if (bounds[middle] <= limit)
			below = middle + 1;
		else
			above = middle;
	}
	if (below == 0 || below == distribution->bound_count)
		return share + Max(below - 1, 0) * distribution->bucket_share;

	double width = bounds[below] - bounds[below - 1];

	return share + (below - 1 + (isfinite(width) ? (limit - bounds[below - 1]) / width : 0.5)) *
					   distribution->bucket_share;
}

double
chance_below(const Distribution *build, const Distribution *probe, bool or_equal)
{
	double share = 0;

	for (int i = 0; i < probe->common_count; i++)
		share += probe->common_shares[i] *
				 share_below(build, probe->common_values[i] + probe->shift, or_equal);
	for (int i = 1; i < probe->bound_count; i++)
	{
		double middle = probe->bounds[i - 1] / 2 + probe->bounds[i] / 2;

		share += probe->bucket_share *
				 share_below(build, isnan(middle) ? 0 : middle + probe->shift, or_equal);
	}
	return share;
}
