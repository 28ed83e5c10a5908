#include "postgres.h"

#include <float.h>
#include <math.h>

#include "access/htup_details.h"
#include "catalog/pg_cast.h"
#include "catalog/pg_type.h"
#include "common/int.h"
#include "nodes/nodeFuncs.h"
#include "utils/date.h"
#include "utils/inet.h"
#include "utils/lsyscache.h"
#include "utils/multirangetypes.h"
#include "utils/numeric.h"
#include "utils/syscache.h"
#include "utils/timestamp.h"

#include "nodes/conditions/operand_reader.h"
#include "nodes/conditions/plane_box.h"
#include "pg/runtime/compat.h"
#include "pg/types/network_key.h"

static Oid
cast_to_box(Oid geometry)
{
	HeapTuple row =
		SearchSysCache2(CASTSOURCETARGET, ObjectIdGetDatum(geometry), ObjectIdGetDatum(BOXOID));

	if (!HeapTupleIsValid(row))
		elog(ERROR, "cache lookup failed for the cast from type %u to box", geometry);

	Oid function = ((Form_pg_cast) GETSTRUCT(row))->castfunc;

	ReleaseSysCache(row);
	return function;
}

void
operand_reader_init(OperandReader *reader, const Operand *operand, const KeyOrder *order,
					JoinSide side, PlanState *parent)
{
	*reader = (OperandReader){.form = operand->form};
	if (operand->form == OPERAND_NONE)
		return;

	Oid type = getBaseType(exprType((Node *) operand->value));
	Oid other_type = operand->other ? getBaseType(exprType((Node *) operand->other)) : InvalidOid;

	reader->value = ExecInitExpr(operand->value, parent);
	reader->other = ExecInitExpr(operand->other, parent);
	reader->waiver = ExecInitExpr(operand->waiver, parent);
	reader->sign = operand->sign;
	reader->key_type = order->key_type;
	reader->allows_for_tolerance = side == PROBE_SIDE;
	if (operand->form == OPERAND_RANGE || operand->form == OPERAND_MULTIRANGE)
	{
		reader->range =
			lookup_type_cache(operand->form == OPERAND_RANGE ? type : get_multirange_range(type),
							  TYPECACHE_RANGE_INFO);
		type = reader->range->rngelemtype->type_id;
	}
	if (operand->form <= OPERAND_PERIOD)
		reader->encoder = key_encoder_create(order->key_type, type);
	if (operand->form == OPERAND_SHIFTED && operand->other && other_type != INTERVALOID)
		reader->shift_encoder =
			key_encoder_create(common_key_type(other_type, other_type), other_type);
	if (operand->form == OPERAND_GEOMETRY)
		fmgr_info(cast_to_box(type), &reader->geometry_to_box);
}

/*
 * These three give false where the sum has no bound to offer: on overflow, and for
 * infinities and NaN, whose differences do not follow the order of their keys.
 */
static bool
shift_integer(const OperandReader *reader, Datum value, const Datum *shift, Key *key)
{
	int64 start = key_to_int(reader->encoder.encode(value));
	int64 distance = 0;
	int64 sum;

	if (reader->key_type == DATEOID ? DATE_NOT_FINITE(start) : TIMESTAMP_NOT_FINITE(start))
		return false;
	if (shift && reader->shift_encoder.encode)
		distance = key_to_int(reader->shift_encoder.encode(*shift));
	else if (shift)
	{
		/* As intervals compare. */
		const Interval *span = DatumGetIntervalP(*shift);
		int64 days = (int64) span->month * DAYS_PER_MONTH + span->day;

		if (pg_mul_s64_overflow(days, USECS_PER_DAY, &distance) ||
			pg_add_s64_overflow(distance, span->time, &distance))
			return false;
	}
	if (reader->sign < 0 ? pg_sub_s64_overflow(start, distance, &sum)
						 : pg_add_s64_overflow(start, distance, &sum))
		return false;
	*key = key_from_int(sum);
	return true;
}

/* The query's own subtraction may have been rounded to single precision. */
static bool
shift_float(const OperandReader *reader, Datum value, const Datum *shift, int end, Key *key)
{
	double sum = key_to_double(reader->encoder.encode(value));

	if (shift)
	{
		double distance = key_to_double(reader->shift_encoder.encode(*shift));
		double slack = fabs(distance) * 2 * FLT_EPSILON + fabs(sum) * 2 * DBL_EPSILON + DBL_MIN;

		sum += reader->sign * distance + (end == LOWER_END ? -slack : slack);
	}
	*key = key_from_double(sum);
	return isfinite(sum);
}

static bool
shift_numeric(const OperandReader *reader, Datum value, const Datum *shift, Key *key)
{
	Numeric sum = DatumGetNumeric(value);
	bool has_overflowed = false;

	if (shift)
		sum = (reader->sign < 0 ? numeric_sub_opt_error : numeric_add_opt_error)(
			sum, DatumGetNumeric(*shift), &has_overflowed);
	if (has_overflowed || numeric_is_nan(sum) || numeric_is_inf(sum))
		return false;
	*key = reader->encoder.encode(NumericGetDatum(sum));
	return true;
}

bool
operand_read_shifted(OperandReader *reader, ExprContext *context, Datum value, int end,
					 SpanEnd *target)
{
	bool is_null = false;
	Datum other = reader->other ? ExecEvalExpr(reader->other, context, &is_null) : 0;
	const Datum *shift = reader->other ? &other : NULL;

	if (is_null)
		return false;
	if (reader->key_type == FLOAT8OID    ? shift_float(reader, value, shift, end, &target->key)
		: reader->key_type == NUMERICOID ? shift_numeric(reader, value, shift, &target->key)
										 : shift_integer(reader, value, shift, &target->key))
		target->kind = END_CLOSED;
	return true;
}

static inline SpanEnd
end_of_range(const OperandReader *reader, const RangeBound *bound)
{
	if (bound->infinite)
		return (SpanEnd){.kind = END_UNBOUNDED};
	return (SpanEnd){key_encode(&reader->encoder, bound->val),
					 bound->inclusive ? END_CLOSED : END_OPEN};
}

static Span
span_of_range(const OperandReader *reader, Datum value)
{
	RangeBound lower;
	RangeBound upper;
	bool is_empty;

	range_deserialize(reader->range, DatumGetRangeTypeP(value), &lower, &upper, &is_empty);
	return is_empty ? EMPTY_SPAN
					: (Span){end_of_range(reader, &lower), end_of_range(reader, &upper)};
}

static Span
hull_of_multirange(const OperandReader *reader, Datum value, Span **members, uint32 *count)
{
	const MultirangeType *multirange = DatumGetMultirangeTypeP(value);

	if (multirange->rangeCount == 0)
		return EMPTY_SPAN;
	*count = multirange->rangeCount;
	*members = NEW_ARRAY(Span, *count);
	for (uint32 i = 0; i < *count; i++)
	{
		RangeBound lower;
		RangeBound upper;

		multirange_get_bounds(reader->range, multirange, i, &lower, &upper);
		(*members)[i] = (Span){end_of_range(reader, &lower), end_of_range(reader, &upper)};
	}
	return (Span){(*members)[0].lo, (*members)[*count - 1].hi};
}

/* OVERLAPS puts the ends in order, and takes a period of no length for an instant. */
static Span
span_of_period(const OperandReader *reader, RankedOrder *order, Datum from, Datum to)
{
	Key a = key_encode(&reader->encoder, from);
	Key b = key_encode(&reader->encoder, to);
	int sign = compare_build_keys(order, a, b);

	if (sign == 0)
		return span_between(a, a);
	return (Span){{sign < 0 ? a : b, END_CLOSED}, {sign < 0 ? b : a, END_OPEN}};
}

/* A network lies strictly inside another just if its supernet lies inside that. */
static bool
read_supernet(Datum value, Span *span)
{
	const inet *network = DatumGetInetPP(value);
	inet wider;

	if (ip_bits(network) == 0)
		return false;
	memcpy(&wider, network, VARSIZE_ANY(network));
	ip_bits(&wider)--;
	*span = span_from_inet(InetPGetDatum(&wider));
	return true;
}

/* False for an empty geometry, which has no box. */
static bool
box_of_geometry(OperandReader *reader, Datum value, BOX *box)
{
	LOCAL_FCINFO(call, 1);

	InitFunctionCallInfoData(*call, &reader->geometry_to_box, 1, InvalidOid, NULL, NULL);
	call->args[0] = (NullableDatum){.value = value};

	Datum result = FunctionCallInvoke(call);

	if (!call->isnull)
		*box = *DatumGetBoxP(result);
	return !call->isnull;
}

static bool
read_plane(OperandReader *reader, Datum value, double distance, Span spans[2])
{
	BOX box;

	if (reader->form == OPERAND_POINT)
		box = box_around_point(DatumGetPointP(value));
	else if (reader->form == OPERAND_BOX)
		box = *DatumGetBoxP(value);
	else if (reader->form == OPERAND_LSEG)
		box = box_around_segment(DatumGetLsegP(value));
	else if (reader->form == OPERAND_CIRCLE)
		box = box_around_circle(DatumGetCircleP(value));
	else if (reader->form == OPERAND_POLYGON)
		box = DatumGetPolygonP(value)->boundbox;
	else if (!box_of_geometry(reader, value, &box))
		return false;
	if (reader->allows_for_tolerance || reader->other)
		(reader->form == OPERAND_GEOMETRY ? box_grow_as_geometry : box_grow)(&box, distance);
	box_to_spans(&box, spans);
	return true;
}

bool
operand_read_spans(OperandReader *reader, ExprContext *context, RankedOrder *order, Span *spans,
				   Span **members, uint32 *member_count)
{
	bool is_null;
	bool other_is_null = false;
	Datum value = ExecEvalExpr(reader->value, context, &is_null);
	Datum other = reader->other ? ExecEvalExpr(reader->other, context, &other_is_null) : 0;

	if (reader->form == OPERAND_PERIOD ? is_null && other_is_null : is_null || other_is_null)
		return false;
	switch (reader->form)
	{
		case OPERAND_SCALAR:
			spans->lo = (SpanEnd){key_encode(&reader->encoder, value), END_CLOSED};
			spans->hi = spans->lo;
			return true;
		case OPERAND_RANGE:
			*spans = span_of_range(reader, value);
			return true;
		case OPERAND_MULTIRANGE:
			*spans = hull_of_multirange(reader, value, members, member_count);
			return true;
		case OPERAND_PERIOD:
			*spans = span_of_period(reader, order, is_null ? other : value,
									other_is_null ? value : other);
			return true;
		case OPERAND_NETWORK:
			*spans = span_from_inet(value);
			return true;
		case OPERAND_SUPERNET:
			return read_supernet(value, spans);
		default:
			return read_plane(reader, value, reader->other ? DatumGetFloat8(other) : 0, spans);
	}
}
