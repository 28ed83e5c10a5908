#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/multirangetypes.h"

#include "am/columns.h"
#include "nodes/conditions/key_order.h"
#include "nodes/conditions/plane_box.h"
#include "pg/runtime/compat.h"
#include "pg/types/key_types.h"
#include "pg/types/network_key.h"

/* Unlike a value, an index never leaves its database: no text is converted, no enum named. */
static Key
encode_text(Datum value)
{
	const text *string = DatumGetTextPP(value);

	return key_from_bytes((const uint8 *) VARDATA_ANY(string), VARSIZE_ANY_EXHDR(string));
}

static Key
encode_enum(Datum value)
{
	return key_from_int(DatumGetObjectId(value));
}

static void
describe_range(IndexColumn *column, Oid range_type)
{
	column->range = lookup_type_cache(range_type, TYPECACHE_RANGE_INFO);
	if (!OidIsValid(key_order_of_range(column->range).key_type))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("geomq cannot index ranges of type %s", format_type_be(range_type)),
				errdetail("It takes ranges of numbers, dates and times in their usual order."),
				errhint("Use a GiST index."));
	column->encode = key_type_of(getBaseType(column->range->rngelemtype->type_id))->encode;
}

static void
describe_value(IndexColumn *column, Oid collation)
{
	const KeyType *key = key_type_of(column->type);

	if (key == NULL)
		elog(ERROR, "geomq has no keys for type %s", format_type_be(column->type));
	if (OidIsValid(collation) && !get_collation_isdeterministic(collation))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("geomq cannot index text with a nondeterministic collation"),
				errhint("Index an expression such as lower(name) COLLATE \"C\"."));
	column->encode = column->type == TEXTOID      ? encode_text
					 : column->type == ANYENUMOID ? encode_enum
												  : key->encode;
}

static ColumnKind
kind_of_type(Oid type)
{
	switch (type)
	{
		case ANYRANGEOID:
			return COLUMN_RANGE;
		case ANYMULTIRANGEOID:
			return COLUMN_MULTIRANGE;
		case INETOID:
			return COLUMN_NETWORK;
		case POINTOID:
			return COLUMN_POINT;
		case BOXOID:
			return COLUMN_BOX;
		case LSEGOID:
			return COLUMN_SEGMENT;
		default:
			return COLUMN_VALUE;
	}
}

bool
can_index_type(Oid type)
{
	return kind_of_type(type) != COLUMN_VALUE || key_type_of(type) != NULL;
}

/*
 * Two columns alone are points, on which a range tree answers any bounds.  Beside
 * others they need to be an interval for that, so the last two of one type are
 * taken for a start and an end.  Floats are more likely coordinates.
 */
static int
find_pair(const IndexColumns *columns)
{
	for (int i = columns->count - 2; i >= 0 && columns->count > 2; i--)
	{
		Oid type = columns->each[i].type;
		Oid ordered_as = common_key_type(type, type);

		if (type == columns->each[i + 1].type && OidIsValid(ordered_as) && ordered_as != FLOAT8OID)
			return (int) columns->each[i].dimension;
	}
	return -1;
}

static void
require_room(bool has_room)
{
	if (!has_room)
		ereport(ERROR, errcode(ERRCODE_TOO_MANY_COLUMNS),
				errmsg("a geomq index cannot have more than %d axes", MAX_AXES),
				errdetail("A column takes one, and a point, a box or a segment two. "
						  "A start and an end share one."),
				errhint("Leave out the column that narrows a search least."));
}

void
columns_describe(Relation index, IndexColumns *columns)
{
	*columns = (IndexColumns){.count = IndexRelationGetNumberOfKeyAttributes(index)};
	require_room(columns->count <= MAX_DIMENSIONS);
	for (int i = 0; i < columns->count; i++)
	{
		IndexColumn *column = &columns->each[i];
		Oid type = getBaseType(TupleDescAttr(RelationGetDescr(index), i)->atttypid);

		column->type = index->rd_opcintype[i];
		column->kind = kind_of_type(column->type);
		column->dimension = columns->dimension_count;
		column->dimension_bits = (column->kind >= COLUMN_POINT ? 3U : 1U) << column->dimension;
		columns->dimension_count += column->kind >= COLUMN_POINT ? 2 : 1;
		if (column->kind == COLUMN_VALUE || column->kind == COLUMN_POINT)
			columns->value_bits |= column->dimension_bits;

		if (column->kind == COLUMN_VALUE)
			describe_value(column, index->rd_indcollation[i]);
		else if (column->kind == COLUMN_RANGE)
			describe_range(column, type);
		else if (column->kind == COLUMN_MULTIRANGE)
			describe_range(column, get_multirange_range(type));
	}
	columns->pair = find_pair(columns);
	require_room(columns->dimension_count - (columns->pair >= 0) <= MAX_AXES);
}

PatternAxes
pattern_axes(const IndexColumns *columns, Pattern pattern)
{
	uint32 all = (1U << columns->dimension_count) - 1;
	uint32 placed = all & ~(pattern | pattern >> PATTERN_VOID_SHIFT);
	uint32 values = columns->value_bits;
	PatternAxes axes = {.count = 0};

	if (columns->pair >= 0 && (pattern & PATTERN_PAIRED))
	{
		placed &= ~(2U << columns->pair);
		values &= ~(1U << columns->pair);
	}
	else if (placed == (1U << MAX_DIMENSIONS) - 1)
	{
		placed &= ~(2U << columns->pair);
		axes.drops_end = true;
	}

	for (uint32 left = placed & values; left != 0; left &= left - 1)
		axes.dimensions[axes.count++] = __builtin_ctz(left);
	if (placed == 0)
		axes.dimensions[axes.count++] = -1;
	axes.value_count = axes.count;
	for (uint32 left = placed & ~values; left != 0; left &= left - 1)
		axes.dimensions[axes.count++] = __builtin_ctz(left);
	return axes;
}

void
pattern_item_type(const IndexColumns *columns, Pattern pattern, ItemType *type)
{
	PatternAxes axes = pattern_axes(columns, pattern);

	*type = (ItemType){.form = ITEM_ROW, .field_count = axes.count};
	for (uint32 axis = 0; axis < axes.count; axis++)
		type->fields[axis].form = axis < axes.value_count ? FIELD_VALUE : FIELD_RANGE;
	item_type_complete(type);
}

static inline SpanEnd
end_of_bound(const IndexColumn *column, const RangeBound *bound)
{
	if (bound->infinite)
		return (SpanEnd){.kind = END_UNBOUNDED};
	return (SpanEnd){column->encode(bound->val), bound->inclusive ? END_CLOSED : END_OPEN};
}

Span
span_of_range(const IndexColumn *column, Datum range)
{
	RangeBound lower;
	RangeBound upper;
	bool is_empty;

	range_deserialize(column->range, DatumGetRangeTypeP(range), &lower, &upper, &is_empty);
	if (is_empty)
		return EMPTY_SPAN;
	return (Span){end_of_bound(column, &lower), end_of_bound(column, &upper)};
}

Span
span_of_multirange(const IndexColumn *column, Datum multirange, bool *is_exact)
{
	const MultirangeType *ranges = DatumGetMultirangeTypeP(multirange);
	RangeBound lower;
	RangeBound upper;
	RangeBound inner;

	if (MultirangeIsEmpty(ranges))
		return EMPTY_SPAN;
	*is_exact &= ranges->rangeCount == 1;
	multirange_get_bounds(column->range, ranges, 0, &lower, &inner);
	multirange_get_bounds(column->range, ranges, ranges->rangeCount - 1, &inner, &upper);
	return (Span){end_of_bound(column, &lower), end_of_bound(column, &upper)};
}

static inline bool
cut_tail(SpanEnd *end)
{
	if (likely(end->key.tail_size < MAX_TAIL))
		return true;
	end->key.tail_size = MAX_TAIL;
	end->kind = END_CLOSED;
	return false;
}

bool
span_cut_tails(Span *span)
{
	bool lo_is_whole = cut_tail(&span->lo);

	return cut_tail(&span->hi) && lo_is_whole;
}

static inline Span
span_at(Key key)
{
	return span_between(key, key);
}

/* False if the value is void. */
static inline bool
read_column(const IndexColumn *column, Datum value, Span *spans)
{
	bool is_exact = true;
	const Point *point;
	BOX box;

	switch (column->kind)
	{
		case COLUMN_VALUE:
			*spans = span_at(column->encode(value));
			break;
		case COLUMN_RANGE:
			*spans = span_of_range(column, value);
			break;
		case COLUMN_MULTIRANGE:
			*spans = span_of_multirange(column, value, &is_exact);
			break;
		case COLUMN_NETWORK:
			*spans = span_from_inet(value);
			break;
		case COLUMN_POINT:
			point = DatumGetPointP(value);
			spans[0] = span_at(key_from_double(point->x));
			spans[1] = span_at(key_from_double(point->y));
			return isfinite(point->x) && isfinite(point->y);
		case COLUMN_BOX:
			box_to_spans(DatumGetBoxP(value), spans);
			break;
		case COLUMN_SEGMENT:
			box = box_around_segment(DatumGetLsegP(value));
			box_to_spans(&box, spans);
			break;
	}
	span_cut_tails(spans);
	return spans->lo.kind != END_EMPTY;
}

void
entry_from_row(const IndexColumns *columns, ItemPointer tid, const Datum *values,
			   const bool *is_null, IndexEntry *entry)
{
	Span spans[MAX_DIMENSIONS];
	uint32 pattern = 0;
	int pair = columns->pair;

	for (int i = 0; i < columns->count; i++)
	{
		const IndexColumn *column = &columns->each[i];

		if (is_null[i])
			pattern |= column->dimension_bits;
		else if (!read_column(column, values[i], &spans[column->dimension]))
			pattern |= column->dimension_bits << PATTERN_VOID_SHIFT;
	}
	if (pair >= 0 && (pattern >> pair & 3) == 0 &&
		key_compare(spans[pair].lo.key, spans[pair + 1].hi.key) <= 0)
	{
		pattern |= PATTERN_PAIRED;
		spans[pair].hi = spans[pair + 1].hi;
	}

	PatternAxes axes = pattern_axes(columns, pattern);

	entry->id = id_from_tid(tid);
	entry->pattern = pattern;
	entry->axis_count = axes.count;
	entry->piece.shape = 0;
	for (uint32 axis = 0; axis < axes.count; axis++)
		entry->piece.spans[axis] =
			axes.dimensions[axis] < 0 ? span_at((Key){0}) : spans[axes.dimensions[axis]];
}
