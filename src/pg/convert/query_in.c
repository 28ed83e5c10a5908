#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/date.h"
#include "utils/timestamp.h"

#include "core/keys/decimal.h"
#include "index/model/literal.h"
#include "pg/convert/compound_in.h"
#include "pg/convert/query_in.h"
#include "pg/convert/shape_in.h"
#include "pg/runtime/encoding.h"
#include "pg/types/composite_key.h"
#include "pg/types/interval_key.h"
#include "pg/types/item_type.h"
#include "pg/types/network_key.h"
#include "pg/types/range_forms.h"
#include "pg/types/row_layout.h"
#include "pg/types/spans.h"

void
refuse_query(const ItemType *items, const SqlType *type, const char *hint)
{
	ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
			errmsg("cannot query an index over %s with a %s of type %s", printable(items->name),
				   type->range ? "range" : "value", format_type_be(type->oid)),
			errhint("%s", hint));
}

static bool
is_number(KeyFamily family)
{
	return family == FAMILY_INTEGER || family == FAMILY_NUMERIC || family == FAMILY_FLOAT;
}

static bool
is_moment(KeyFamily family)
{
	return family == FAMILY_DATE || family == FAMILY_TIMESTAMP || family == FAMILY_TIMESTAMPTZ;
}

/* The type in which SQL compares two numbers or two moments; NULL for any other pair. */
static const KeyType *
common_type(const KeyType *a, const KeyType *b)
{
	if (is_number(a->family) && is_number(b->family))
		return &key_types[a->family == FAMILY_FLOAT || b->family == FAMILY_FLOAT ? KEY_FLOAT8
																				 : KEY_NUMERIC];
	if (is_moment(a->family) && is_moment(b->family))
		return &key_types[a->family == FAMILY_TIMESTAMPTZ || b->family == FAMILY_TIMESTAMPTZ
							  ? KEY_TIMESTAMPTZ
							  : KEY_TIMESTAMP];
	return NULL;
}

/* A cast is advised only where SQL would make the same one: any other changes the question. */
static const char *
mismatch_hint(const Field *field, const SqlType *type, const char *what)
{
	const KeyType *axis = field_key_type(field);
	const KeyType *common = type->key ? common_type(axis, type->key) : NULL;

	if (common == NULL)
		return psprintf("Pass a value of type %s as %s.", axis->name, what);
	if (common->family == axis->family && type->kind == SQL_SCALAR)
		return psprintf("Cast %s to %s.", what, axis->name);
	if (common->family == axis->family)
		return psprintf("Make %s a %s from the bounds as they were first written.", what,
						axis->range_name);
	if (field->form == FIELD_VALUE || field->form == FIELD_PAIR)
		return psprintf("Index the items as %s, which is how SQL compares the two.", common->name);
	return psprintf("Use type %s in %s. A cast to it can change the value.", axis->name, what);
}

static void refuse_field(const ItemType *items, const Field *field, const SqlType *type)
	__attribute__((noreturn, cold));

static void
refuse_field(const ItemType *items, const Field *field, const SqlType *type)
{
	const char *what = items->form == ITEM_ROW
						   ? psprintf("the query for field %u", columns_before(items, field) + 1)
						   : "the query";

	if (field_starts_shape(items, field))
		refuse_query(items, type, psprintf("Pass a point, a box or a circle as %s.", what));
	refuse_query(items, type, mismatch_hint(field, type, what));
}

/*
 * Whether PostgreSQL compares the two unasked.  A range of integers or dates
 * never converts: it has been made half-open, so [1,5] would take in 5.5.
 */
static inline bool
converts(const SqlType *type, KeyFamily to)
{
	KeyFamily from = type->key->family;

	if (from == FAMILY_NUMERIC)
		return to == FAMILY_FLOAT;
	if (type->kind != SQL_SCALAR)
		return false;
	if (from == FAMILY_TIME)
		return to == FAMILY_INTERVAL;
	if (from == FAMILY_INTEGER)
		return to == FAMILY_FLOAT || to == FAMILY_NUMERIC;
	return from == FAMILY_DATE && to == FAMILY_TIMESTAMP;
}

/* A date after the last timestamp still comes before infinity. */
static Timestamp
date_as_timestamp(int64 date)
{
	if (date == DATEVAL_NOBEGIN || date == DATEVAL_NOEND)
		return date == DATEVAL_NOBEGIN ? DT_NOBEGIN : DT_NOEND;
	return date >= END_TIMESTAMP / USECS_PER_DAY ? END_TIMESTAMP : date * USECS_PER_DAY;
}

static Key
convert_key(Key key, KeyFamily from, KeyFamily to)
{
	if (from == FAMILY_TIME)
		return key_from_interval(IntervalPGetDatum(&(Interval){.time = key_to_int(key)}));
	if (from == FAMILY_NUMERIC)
		return key_from_text(&key_types[KEY_FLOAT8], decimal_to_text(key, 0));
	if (from == FAMILY_DATE)
		return key_from_int(date_as_timestamp(key_to_int(key)));
	Assert(from == FAMILY_INTEGER);
	return to == FAMILY_FLOAT ? key_from_double((double) key_to_int(key))
							  : decimal_from_int(key_to_int(key));
}

static void
convert_span(Span *span, KeyFamily from, KeyFamily to)
{
	if (end_has_key(span->lo.kind))
		span->lo.key = convert_key(span->lo.key, from, to);
	if (end_has_key(span->hi.kind))
		span->hi.key = convert_key(span->hi.key, from, to);
	span_settle(span);
}

static SpanEnd
end_from_literal(const KeyType *axis, LiteralEnd end)
{
	return (SpanEnd){end.text ? key_from_text(axis, end.text) : (Key){0}, end.kind};
}

/* Between two addresses, 10.0.0.5/24 is the host that it names, and 10.0.0.0/24 the network. */
static Span
span_from_network(const Field *field, Datum value)
{
	Span network = span_from_inet(value);

	if (field->form != FIELD_PAIR)
		return network;

	Key address = key_from_inet(value);

	return key_compare(address, network.lo.key) == 0 ? network : span_between(address, address);
}

/* The text is the whole query's, for the error. */
static Span
span_from_literal(const ItemType *items, const Field *field, RangeLiteral literal, const char *text)
{
	const KeyType *axis = field_key_type(field);
	Span span = {end_from_literal(axis, literal.lo), end_from_literal(axis, literal.hi)};

	if (end_has_key(span.lo.kind) && end_has_key(span.hi.kind) &&
		key_compare(span.lo.key, span.hi.key) > 0)
		ereport(
			ERROR, errcode(ERRCODE_DATA_EXCEPTION),
			errmsg("lower bound is greater than upper bound in the query \"%s\"", text),
			errhint(
				"A range cannot wrap around, as past midnight. Use a multirange of its two sides."));
	span_settle(&span);
	span_as_range_text(items, field, &span);
	return span;
}

static Span
span_from_text(const ItemType *items, const Field *field, const char *text)
{
	const KeyType *axis = field_key_type(field);

	if (field->form != FIELD_LABEL && literal_is_range(text))
		return span_from_literal(items, field, literal_split_range(text), text);
	if (axis->family == FAMILY_NETWORK)
		return span_from_network(field, DirectFunctionCall1(inet_in, CStringGetDatum(text)));

	Key key = key_from_text(axis, text);

	return span_between(key, key);
}

/*
 * Equal keys stand for what SQL's "=" finds equal.  That ignores trailing spaces
 * on both sides where char(n) meets varchar or a literal, and on its own side
 * where it meets text.
 */
static inline Key
read_text_label(const ItemType *items, const Field *field, const SqlType *type, Datum value)
{
	if (unlikely(type->oid == BPCHAROID) && field_type_is_named(items, field, "character varying"))
		refuse_query(items, type,
					 "Index the label as bpchar. A cast of the query to text is the same only "
					 "if no label ends in a space.");
	if (type->oid == VARCHAROID && field->key_type == KEY_BPCHAR)
		return key_types[KEY_BPCHAR].encode(value);
	return type->key->encode(value);
}

void
read_field_query(const ItemType *items, const Field *field, const SqlType *type, Datum value,
				 Span *span)
{
	KeyFamily family = field_key_type(field)->family;

	if (unlikely(type->nondeterministic) && family == FAMILY_TEXT && field->key_type != KEY_ENUM)
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("cannot query for a label with a nondeterministic collation"),
				errhint("Labels match byte for byte. Add COLLATE \"C\" if that is wanted."));
	if (sql_type_is_text(type) && (family != FAMILY_TEXT || type->kind == SQL_UNTYPED))
	{
		*span = span_from_text(items, field, read_text(type, value));
		return;
	}
	if ((type->kind != SQL_SCALAR && type->kind != SQL_RANGE) ||
		(type->key->family != family && !converts(type, family)))
		refuse_field(items, field, type);

	if (type->kind == SQL_RANGE)
		read_range(type, value, span);
	else if (family == FAMILY_NETWORK)
		*span = span_from_network(field, value);
	else
	{
		Key key = family == FAMILY_TEXT ? read_text_label(items, field, type, value)
										: type->key->encode(value);

		*span = span_between(key, key);
	}
	if (type->key->family != family)
		convert_span(span, type->key->family, family);
}

/* These two give one span for each member, or one empty span, and return how many. */
static uint32
members_from_text(const ItemType *items, const Field *field, const char *text, Span **members)
{
	RangeLiteral *literals;
	size_t count = literal_split_multirange(text, &literals);

	*members = NEW_ARRAY(Span, Max(count, 1));
	**members = EMPTY_SPAN;
	for (size_t i = 0; i < count; i++)
	{
		host_poll();
		(*members)[i] = span_from_literal(items, field, literals[i], text);
	}
	return (uint32) Max(count, 1);
}

static uint32
members_from_multirange(const ItemType *items, const Field *field, const SqlType *type, Datum value,
						Span **members)
{
	KeyFamily family = field_key_type(field)->family;

	if (type->key->family != family && !converts(type, family))
		refuse_field(items, field, type);

	uint32 count = read_multirange(type, value, members);

	for (uint32 i = 0; i < count && type->key->family != family; i++)
	{
		host_poll();
		convert_span(&(*members)[i], type->key->family, family);
	}
	return count;
}

void
read_axis_query(const ItemType *items, const Field *field, const SqlType *type, Datum value,
				Probe *probe)
{
	if (likely(!is_multirange_query(type, value)))
	{
		read_field_query(items, field, type, value, &probe->spans[field->axis]);
		return;
	}

	Compound *compound = compound_of(probe);
	Span **members = &compound->members[field->axis];

	compound->member_counts[field->axis] =
		type->kind == SQL_MULTIRANGE
			? members_from_multirange(items, field, type, value, members)
			: members_from_text(items, field, read_text(type, value), members);
	probe->spans[field->axis] = **members;
}

static void
require_field_count(const ItemType *items, size_t count, uint32 wanted)
{
	if (unlikely(count != wanted))
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg_plural("cannot query an index over %s with a row of %zu field",
							  "cannot query an index over %s with a row of %zu fields", count,
							  printable(items->name), count),
				errhint("Pass a ROW of %u fields. The range '(,)' overlaps every value.", wanted));
}

/* The fields of a row literal, as untyped literals. */
static const RowField *
fields_from_text(const ItemType *items, const char *text, uint32 wanted)
{
	const char *parts[MAX_FIELDS];
	RowField *fields = NEW_ARRAY(RowField, wanted);

	require_field_count(items, literal_split_row(text, parts), wanted);
	for (uint32 i = 0; i < wanted; i++)
		fields[i] = (RowField){.type.kind = SQL_UNTYPED,
							   .value = CStringGetDatum(parts[i]),
							   .is_null = parts[i] == NULL};
	return fields;
}

bool
read_row_query(const ItemType *items, uint32 omitted, SqlType *type, Datum value, Probe *probe)
{
	uint32 wanted =
		columns_before(items, items->fields + items->field_count) - (omitted != NO_FIELD);
	const RowField *given;
	RowField only;

	if (type->kind == SQL_ROW)
	{
		const RowLayout *layout = read_row(type, value);

		require_field_count(items, layout->field_count, wanted);
		given = layout->fields;
	}
	else if (wanted == 1 && omitted != NO_FIELD)
	{
		only = (RowField){.type = *type, .value = value};
		given = &only;

		/* A literal arrives here as text, but compares with char(n) as varchar does. */
		if (type->oid == TEXTOID)
			only.type.oid = VARCHAROID;
	}
	else if (sql_type_is_text(type))
		given = fields_from_text(items, read_text(type, value), wanted);
	else
		refuse_query(items, type, psprintf("Pass a ROW of %u fields.", wanted));

	Assert(items->form == ITEM_ROW);

	Key labels[MAX_FIELDS];
	uint32 label_count = 0;

	for (const Field *field = items->fields; field < items->fields + items->field_count; field++)
	{
		Span label;

		if (field == items->fields + omitted)
			continue;
		if (given->is_null)
			return false;
		if (field_starts_shape(items, field))
		{
			if (!read_shape_query(&given->type, given->value, field->axis, probe))
				refuse_field(items, field, &given->type);
			field++;
		}
		else if (field->form != FIELD_LABEL)
			read_axis_query(items, field, &given->type, given->value, probe);
		else
		{
			read_field_query(items, field, &given->type, given->value, &label);
			labels[label_count++] = label.lo.key;
		}
		given++;
	}
	probe->label = join_keys(labels, label_count);
	return true;
}

/*
 * A point stays one, as the trees are fastest for those: it meets the same
 * half-open items either way, unless they have to lie within it.
 */
static inline void
fit_span(const ItemType *items, uint32 axis, Relationship relation, Span *span)
{
	if (relation != RELATION_WITHIN && span_is_point(span))
		return;

	const Field *field = item_axis_field(items, axis);
	const KeyType *type = field_key_type(field);

	if (field->discrete)
		span_make_half_open(type, span);
	else if (field->form == FIELD_VALUE && key_type_is_discrete(type))
		span_make_closed(type, span);
	else if (field->form != FIELD_VALUE && span_is_point(span))
		span_as_range_of_value(items, field, span);
}

void
fit_probe(const ItemType *items, Probe *probe)
{
	for (uint32 axis = 0; axis < items->axis_count; axis++)
		fit_span(items, axis, probe->relation, &probe->spans[axis]);
	if (likely(probe->compound == NULL))
		return;

	/* What was read from constant text serves again, perhaps under another relation. */
	compound_copy(probe);
	for (uint32 axis = 0; axis < items->axis_count; axis++)
		for (uint32 i = 0; i < probe->compound->member_counts[axis]; i++)
			fit_span(items, axis, probe->relation, &probe->compound->members[axis][i]);
	compound_complete(probe);
}
