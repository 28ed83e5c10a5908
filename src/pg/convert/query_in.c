#include "postgres.h"

#include "utils/builtins.h"
#include "utils/date.h"

#include "core/keys/decimal.h"
#include "index/model/literal.h"
#include "pg/convert/query_in.h"
#include "pg/runtime/encoding.h"
#include "pg/types/composite_key.h"
#include "pg/types/network_key.h"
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

static void refuse_field(const ItemType *items, const Field *field, const SqlType *type)
	__attribute__((noreturn, cold));

static void
refuse_field(const ItemType *items, const Field *field, const SqlType *type)
{
	const KeyType *axis = field_key_type(field);
	const char *what = items->form == ITEM_ROW
						   ? psprintf("the query for field %d", (int) (field - items->fields) + 1)
						   : "the query";

	if (type->key == NULL && type->kind != SQL_UNSUPPORTED)
		refuse_query(items, type, psprintf("Pass a value of type %s as %s.", axis->name, what));
	if (field->form == FIELD_LABEL || type->range == NULL)
		refuse_query(items, type, psprintf("Cast %s to %s.", what, axis->name));
	if (type->kind == SQL_MULTIRANGE)
		refuse_query(items, type, "Ask for one range at a time, as unnest gives them.");
	refuse_query(items, type,
				 axis->range_name
					 ? psprintf("Cast the bounds of %s, and make a range of type %s of them.", what,
								axis->range_name)
					 : psprintf("Cast %s to text.", what));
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
	if (type->kind == SQL_RANGE)
		return false;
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
	if (from == FAMILY_NUMERIC)
		return key_from_text(&key_types[KEY_FLOAT8], decimal_to_text(key, 0));
	if (from == FAMILY_DATE)
		return key_from_int(date_as_timestamp(key_to_int(key)));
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

static Span
span_from_text(const Field *field, const char *text)
{
	const KeyType *axis = field_key_type(field);

	if (field->form == FIELD_LABEL || !literal_is_range(text))
	{
		if (axis->family == FAMILY_NETWORK)
			return span_from_inet(DirectFunctionCall1(inet_in, CStringGetDatum(text)));

		Key key = key_from_text(axis, text);

		return span_between(key, key);
	}

	RangeLiteral literal = literal_split_range(text);
	Span span = {end_from_literal(axis, literal.lo), end_from_literal(axis, literal.hi)};

	if (end_has_key(span.lo.kind) && end_has_key(span.hi.kind) &&
		key_compare(span.lo.key, span.hi.key) > 0)
		ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
				errmsg("lower bound is greater than upper bound in the query \"%s\"", text),
				errhint("Write the lower bound first."));
	span_settle(&span);
	return span;
}

void
read_field_query(const ItemType *items, const Field *field, const SqlType *type, Datum value,
				 Span *span)
{
	KeyFamily family = field_key_type(field)->family;

	/* Text is what a label mostly is, and needs no parsing unless its padding has to go. */
	if (sql_type_is_text(type) &&
		(family != FAMILY_TEXT || type->kind == SQL_UNTYPED || field->key_type == KEY_BPCHAR))
	{
		*span = span_from_text(field, read_text(type, value));
		return;
	}
	if ((type->kind != SQL_SCALAR && type->kind != SQL_RANGE) ||
		(type->key->family != family && !converts(type, family)))
		refuse_field(items, field, type);

	if (type->kind == SQL_RANGE)
		read_range(type, value, span);
	else if (family == FAMILY_NETWORK)
		*span = span_from_inet(value);
	else
	{
		Key key = type->key->encode(value);

		*span = span_between(key, key);
	}
	if (type->key->family != family)
		convert_span(span, type->key->family, family);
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
	uint32 wanted = items->field_count - (omitted != NO_FIELD);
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
	}
	else if (sql_type_is_text(type))
		given = fields_from_text(items, read_text(type, value), wanted);
	else
		refuse_query(items, type, psprintf("Pass a ROW of %u fields.", wanted));

	Key labels[MAX_FIELDS];
	uint32 label_count = 0;

	for (uint32 i = 0; i < wanted; i++)
	{
		const Field *field = &items->fields[i + (i >= omitted)];
		Span label;
		Span *span = field->form == FIELD_LABEL ? &label : &probe->spans[field->axis];

		if (given[i].is_null)
			return false;
		read_field_query(items, field, &given[i].type, given[i].value, span);
		if (field->form == FIELD_LABEL)
			labels[label_count++] = label.lo.key;
	}
	probe->label = join_keys(labels, label_count);
	return true;
}

/*
 * A point stays one, as the trees are fastest for those: it meets the same
 * half-open items either way, unless they have to lie within it.
 */
void
fit_probe(const ItemType *items, Probe *probe)
{
	for (uint32 axis = 0; axis < items->axis_count; axis++)
	{
		const Field *field = item_axis_field(items, axis);
		Span *span = &probe->spans[axis];

		if (probe->relation != RELATION_WITHIN && span_is_point(span))
			continue;

		const KeyType *type = field_key_type(field);

		if (field->discrete)
			span_make_half_open(type, span);
		else if (field->form == FIELD_VALUE && key_type_is_discrete(type))
			span_make_closed(type, span);
	}
}
