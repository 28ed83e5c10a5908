#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/date.h"

#include "core/keys/decimal.h"
#include "index/model/literal.h"
#include "pg/convert/query_in.h"
#include "pg/runtime/encoding.h"
#include "pg/types/composite_key.h"
#include "pg/types/item_type.h"
#include "pg/types/network_key.h"
#include "pg/types/range_forms.h"
#include "pg/types/row_layout.h"
#include "pg/types/spans.h"

#define MULTIRANGE_HINT                                                                            \
	"Ask for each range that unnest gives. An item can match more than one of them."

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

	if (type->kind == SQL_MULTIRANGE && field->form != FIELD_LABEL)
		return MULTIRANGE_HINT;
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
						   ? psprintf("the query for field %d", (int) (field - items->fields) + 1)
						   : "the query";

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
	Assert(from == FAMILY_NUMERIC || from == FAMILY_DATE || from == FAMILY_INTEGER);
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

static Span
span_from_text(const ItemType *items, const Field *field, const char *text)
{
	const KeyType *axis = field_key_type(field);

	if (field->form != FIELD_LABEL && text[strspn(text, " \t\n\r\f\v")] == '{')
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("cannot query an index over %s with a multirange", printable(items->name)),
				errhint(MULTIRANGE_HINT));
	if (field->form == FIELD_LABEL || !literal_is_range(text))
	{
		if (axis->family == FAMILY_NETWORK)
			return span_from_network(field, DirectFunctionCall1(inet_in, CStringGetDatum(text)));

		Key key = key_from_text(axis, text);

		return span_between(key, key);
	}

	RangeLiteral literal = literal_split_range(text);
	Span span = {end_from_literal(axis, literal.lo), end_from_literal(axis, literal.hi)};

	if (end_has_key(span.lo.kind) && end_has_key(span.hi.kind) &&
		key_compare(span.lo.key, span.hi.key) > 0)
		ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION),
				errmsg("lower bound is greater than upper bound in the query \"%s\"", text),
				errhint("A range cannot wrap around, as past midnight. Ask for each side of it."));
	span_settle(&span);
	span_as_range_text(items, field, &span);
	return span;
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
		else if (field->form != FIELD_VALUE && span_is_point(span))
			span_as_range_of_value(items, field, span);
	}
}
