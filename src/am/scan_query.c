#include "postgres.h"

#include <math.h>

#include "pgtime.h"
#include "utils/date.h"
#include "utils/timestamp.h"

#include "am/scan_query.h"
#include "nodes/conditions/key_order.h"
#include "nodes/conditions/plane_box.h"
#include "pg/types/key_types.h"
#include "pg/types/network_key.h"

/* No change of a time zone's offset moves its clocks further. */
#define CLOCK_CHANGE_REACH (2 * USECS_PER_DAY)

#define WHOLE_AXIS ((Span){{.kind = END_UNBOUNDED}, {.kind = END_UNBOUNDED}})

enum
{
	LOWER = -1,
	UPPER = 1
};

/* The order of two ends on their axis.  An open end lies just inside its key. */
static inline int
compare_ends(const SpanEnd *a, int a_side, const SpanEnd *b, int b_side)
{
	if (unlikely(a->kind == END_UNBOUNDED || b->kind == END_UNBOUNDED))
		return a_side * (a->kind == END_UNBOUNDED) - b_side * (b->kind == END_UNBOUNDED);

	int order = key_compare(a->key, b->key);

	return order ? order : b_side * (b->kind == END_OPEN) - a_side * (a->kind == END_OPEN);
}

static inline bool
span_is_reversed(const Span *span)
{
	return compare_ends(&span->lo, LOWER, &span->hi, UPPER) > 0;
}

static void
span_narrow(Span *span, const Span *other)
{
	if (compare_ends(&other->lo, LOWER, &span->lo, LOWER) > 0)
		span->lo = other->lo;
	if (compare_ends(&other->hi, UPPER, &span->hi, UPPER) < 0)
		span->hi = other->hi;
}

/* Bounds on a value add up.  Of those on an interval the first is used, and the rest rechecked. */
static void
restrict_dimension(ScanQuery *query, uint32 dimension, Relationship relation, Span span)
{
	uint32 bit = 1U << dimension;

	query->is_exact &= span_cut_tails(&span);
	if (query->columns->value_bits & bit)
	{
		span_narrow(&query->spans[dimension], &span);
		if (span_is_reversed(&query->spans[dimension]))
			query->refuses_placed |= bit;
	}
	else if (query->restricted & bit)
		query->is_exact = false;
	else
	{
		query->relations[dimension] = relation;
		query->spans[dimension] = span;
	}
	query->restricted |= bit;
}

/* A time of day other than midnight gets a tail, which puts it between two dates. */
static Key
key_of_local_time(Oid column_type, Timestamp time)
{
	static const uint8 later = 1;

	if (column_type == TIMESTAMPOID)
		return key_from_int(time);
	if (TIMESTAMP_NOT_FINITE(time))
		return key_from_int(TIMESTAMP_IS_NOEND(time) ? DATEVAL_NOEND : DATEVAL_NOBEGIN);

	int64 rest = time % USECS_PER_DAY;

	return (Key){key_from_int(time / USECS_PER_DAY - (rest < 0)).head, &later, rest != 0};
}

/*
 * The local times that may be this instant.  The operators convert the column
 * instead, which keeps the order except near a change of the clocks.
 */
static Span
local_times_of(Oid column_type, TimestampTz instant)
{
	Timestamp local = instant;
	int64 doubt = 0;

	if (!TIMESTAMP_NOT_FINITE(instant))
	{
		pg_time_t from = timestamptz_to_time_t(instant - CLOCK_CHANGE_REACH);
		pg_time_t change;
		long offset = 0;
		long next_offset;
		int is_summer;
		int found = pg_next_dst_boundary(&from, &offset, &is_summer, &change, &next_offset,
										 &is_summer, session_timezone);

		local += Min(offset * USECS_PER_SEC, DT_NOEND - END_TIMESTAMP - CLOCK_CHANGE_REACH);
		/* Near the ends of time, a local time may be one that no instant has. */
		bool is_extreme = instant > END_TIMESTAMP - CLOCK_CHANGE_REACH ||
						  instant < MIN_TIMESTAMP + CLOCK_CHANGE_REACH;

		if (is_extreme || found < 0 ||
			(found > 0 && change - from <= 2 * CLOCK_CHANGE_REACH / USECS_PER_SEC))
			doubt = CLOCK_CHANGE_REACH;
	}
	return span_between(key_of_local_time(column_type, local - doubt),
						key_of_local_time(column_type, local + doubt));
}

/* The keys of the column that may equal a value of its family, or an element. */
static Span
keys_equal_to(const IndexColumn *column, Oid type, Datum value)
{
	Key key;

	if (type == column->type || type == ANYELEMENTOID)
		key = column->encode(value);
	else if (type == ENCODED_ARGUMENT)
		key = *(const Key *) DatumGetPointer(value);
	else if (type == TIMESTAMPTZOID)
		return local_times_of(column->type, DatumGetTimestampTz(value));
	else if (column->type == DATEOID)
		key = key_of_local_time(DATEOID, DatumGetTimestamp(value));
	else if (column->type == TIMESTAMPOID || column->type == TIMESTAMPTZOID)
		key = key_encoder_create(column->type, type).encode(value);
	else
		key = key_type_of(type)->encode(value);
	return span_between(key, key);
}

static void
read_comparison(ScanQuery *query, const IndexColumn *column, int strategy, Oid type, Datum value)
{
	Span span = keys_equal_to(column, type, value);
	bool is_certain = span_is_point(&span);

	if (strategy < BTEqualStrategyNumber)
		span.lo = WHOLE_AXIS.lo;
	if (strategy > BTEqualStrategyNumber)
		span.hi = WHOLE_AXIS.hi;
	if (strategy == BTLessStrategyNumber && is_certain)
		span.hi.kind = END_OPEN;
	if (strategy == BTGreaterStrategyNumber && is_certain)
		span.lo.kind = END_OPEN;
	query->is_exact &= is_certain;
	restrict_dimension(query, column->dimension, RELATION_BOUNDS, span);
}

static void
read_range_condition(ScanQuery *query, const IndexColumn *column, int strategy, Oid type,
					 Datum value)
{
	Span span;

	if (type == ANYRANGEOID)
		span = span_of_range(column, value);
	else if (type == ANYMULTIRANGEOID)
		span = span_of_multirange(column, value, &query->is_exact);
	else
	{
		span = keys_equal_to(column, type, value);
		strategy = STRATEGY_OVERLAPS;
	}
	query->is_exact &= column->kind == COLUMN_RANGE;

	/* An empty range overlaps nothing, is within anything, and contains only another. */
	if (span.lo.kind == END_EMPTY)
	{
		query->is_impossible |= strategy == STRATEGY_OVERLAPS;
		if (strategy == STRATEGY_WITHIN)
			query->refuses_placed |= column->dimension_bits;
		return;
	}
	if (strategy != STRATEGY_WITHIN)
		query->refuses_void |= column->dimension_bits;
	restrict_dimension(query, column->dimension,
					   strategy == STRATEGY_WITHIN     ? RELATION_WITHIN
					   : strategy == STRATEGY_CONTAINS ? RELATION_CONTAINS
													   : RELATION_BOUNDS,
					   span);
}

static void
read_network_condition(ScanQuery *query, const IndexColumn *column, int strategy, Datum value)
{
	bool is_within = strategy == STRATEGY_WITHIN || strategy == STRATEGY_STRICTLY_WITHIN;

	query->is_exact &= strategy >= STRATEGY_OVERLAPS && strategy <= STRATEGY_WITHIN;
	restrict_dimension(query, column->dimension,
					   is_within                       ? RELATION_WITHIN
					   : strategy == STRATEGY_OVERLAPS ? RELATION_BOUNDS
													   : RELATION_CONTAINS,
					   span_from_inet(value));
}

/* Of these operators only a point in a box has no tolerance.  All imply that the boxes meet. */
static void
read_plane_condition(ScanQuery *query, const IndexColumn *column, Oid type, Datum value)
{
	bool is_exact = column->kind == COLUMN_POINT && type == BOXOID;
	BOX box = type == BOXOID      ? *DatumGetBoxP(value)
			  : type == POINTOID  ? box_around_point(DatumGetPointP(value))
			  : type == CIRCLEOID ? box_around_circle(DatumGetCircleP(value))
								  : DatumGetPolygonP(value)->boundbox;
	Span spans[2];

	if (!is_exact)
		box_grow(&box, 0);
	box_to_spans(&box, spans);
	query->is_exact &= is_exact && spans[0].lo.kind == END_CLOSED;
	query->rechecks_void |= column->dimension_bits;
	restrict_dimension(query, column->dimension, RELATION_BOUNDS, spans[0]);
	restrict_dimension(query, column->dimension + 1, RELATION_BOUNDS, spans[1]);
}

static void
read_key(ScanQuery *query, const ScanKeyData *key)
{
	const IndexColumn *column = &query->columns->each[key->sk_attno - 1];
	Oid type = OidIsValid(key->sk_subtype) ? key->sk_subtype : column->type;

	if (key->sk_flags & SK_SEARCHNULL)
	{
		query->refuses_void |= column->dimension_bits;
		query->refuses_placed |= column->dimension_bits;
		return;
	}
	query->refuses_null |= column->dimension_bits;
	if (key->sk_flags & SK_ISNULL)
		query->is_impossible |= !(key->sk_flags & SK_SEARCHNOTNULL);
	else if (column->kind == COLUMN_VALUE)
		read_comparison(query, column, key->sk_strategy, type, key->sk_argument);
	else if (column->kind == COLUMN_NETWORK)
		read_network_condition(query, column, key->sk_strategy, key->sk_argument);
	else if (column->range)
		read_range_condition(query, column, key->sk_strategy, type, key->sk_argument);
	else
		read_plane_condition(query, column, type, key->sk_argument);
}

void
scan_query_read(const IndexColumns *columns, const ScanKeyData *keys, int key_count,
				ScanQuery *query)
{
	*query = (ScanQuery){.columns = columns, .is_exact = true};
	for (uint32 dimension = 0; dimension < columns->dimension_count; dimension++)
		query->spans[dimension] = WHOLE_AXIS;
	for (int i = 0; i < key_count; i++)
		read_key(query, &keys[i]);
}

/* Takes the span of the start, and leaves that of the interval. */
static Relationship
bound_pair(Span *span, const Span *of_end, PatternProbe *result)
{
	bool has_outer_bound = span->lo.kind != END_UNBOUNDED || of_end->hi.kind != END_UNBOUNDED;
	bool has_inner_bound = span->hi.kind != END_UNBOUNDED || of_end->lo.kind != END_UNBOUNDED;

	span_narrow(span, of_end);
	result->is_exact &= !(has_outer_bound && has_inner_bound);
	if (has_inner_bound)
		return RELATION_BOUNDS;
	result->may_match &= !span_is_reversed(span);
	return RELATION_WITHIN;
}

void
scan_query_probe(const ScanQuery *query, Pattern pattern, PatternProbe *result)
{
	const IndexColumns *columns = query->columns;
	uint32 voids = (pattern & ~PATTERN_PAIRED) >> PATTERN_VOID_SHIFT;
	PatternAxes axes = pattern_axes(columns, pattern);
	Probe *probe = &result->probe;
	uint32 wanted = 0; /* a bit for each relation that some interval needs */
	bool allows_contains = true;

	result->may_match = !query->is_impossible && !(pattern & query->refuses_null) &&
						!(voids & query->refuses_void) &&
						!(query->refuses_placed & ~(pattern | voids));
	result->is_exact = query->is_exact && !(voids & query->rechecks_void) &&
					   !(axes.drops_end && (query->restricted >> columns->pair & 2));
	probe->label = (Key){0};
	for (uint32 axis = 0; axis < axes.count; axis++)
	{
		int dimension = axes.dimensions[axis];
		Span *span = &probe->spans[axis];

		*span = dimension < 0 ? WHOLE_AXIS : query->spans[dimension];
		if (axis < axes.value_count)
			allows_contains &= span_is_point(span);
		else if (dimension == columns->pair && (query->restricted >> dimension & 3))
			wanted |= 1U << bound_pair(span, &query->spans[dimension + 1], result);
		else if (query->restricted >> dimension & 1)
			wanted |= 1U << query->relations[dimension];
		else
			allows_contains = false;
	}

	/* A probe has one relation for all axes.  Each of them implies the bounds of an overlap. */
	if (wanted == 1U << RELATION_WITHIN)
		probe->relation = RELATION_WITHIN;
	else if (wanted == 1U << RELATION_CONTAINS && allows_contains)
		probe->relation = RELATION_CONTAINS;
	else
	{
		probe->relation = RELATION_BOUNDS;
		result->is_exact &= (wanted & ~(1U << RELATION_BOUNDS)) == 0;
	}
}

void
probe_widen(Probe *probe, uint32 axis_count)
{
	probe->relation = RELATION_BOUNDS;
	for (Span *span = probe->spans; span < probe->spans + axis_count; span++)
		if (span_is_reversed(span))
			*span = span_between(span->hi.key, span->lo.key);
}

static inline bool
span_covers(const Span *outer, const Span *inner)
{
	return compare_ends(&outer->lo, LOWER, &inner->lo, LOWER) <= 0 &&
		   compare_ends(&outer->hi, UPPER, &inner->hi, UPPER) >= 0;
}

bool
probe_matches_entry(const Probe *probe, const IndexEntry *entry)
{
	bool matches = true;

	for (uint32 axis = 0; matches && axis < entry->axis_count; axis++)
	{
		const Span *item = &entry->piece.spans[axis];
		const Span *asked = &probe->spans[axis];

		if (probe->relation == RELATION_BOUNDS)
			matches = compare_ends(&item->hi, UPPER, &asked->lo, LOWER) >= 0 &&
					  compare_ends(&item->lo, LOWER, &asked->hi, UPPER) <= 0;
		else if (probe->relation == RELATION_CONTAINS)
			matches = span_covers(item, asked);
		else
			matches = span_covers(asked, item);
	}
	return matches;
}
