#include "postgres.h"

#include "lib/qunique.h"
#include "lib/stringinfo.h"
#include "utils/fmgrprotos.h"

#include "pg/convert/geometry_out.h"
#include "pg/convert/item_out.h"
#include "pg/types/composite_key.h"
#include "pg/types/network_key.h"
#include "pg/types/row_id.h"
#include "pg/types/spans.h"

#define SPECIAL_IN_ROWS "\"\\(), \t\n\r\f\v"
#define SPECIAL_IN_RANGES SPECIAL_IN_ROWS "[]"

char *
id_to_text(const ItemType *type, RowId id)
{
	return DatumGetCString(DirectFunctionCall1(type->uuid_ids ? uuid_out : int8out,
											   row_id_to_datum(id, type->uuid_ids)));
}

/* Quotes a bound or a field as range_out and record_out do. */
static void
append_part(StringInfo out, const char *part, const char *special)
{
	if (*part != '\0' && strpbrk(part, special) == NULL)
	{
		appendStringInfoString(out, part);
		return;
	}
	appendStringInfoChar(out, '"');
	for (; *part; part++)
	{
		if (*part == '"' || *part == '\\')
			appendStringInfoChar(out, *part);
		appendStringInfoChar(out, *part);
	}
	appendStringInfoChar(out, '"');
}

static char *
row_to_text(char *const *fields, uint32 count)
{
	StringInfoData out;

	initStringInfo(&out);
	for (uint32 i = 0; i < count; i++)
	{
		appendStringInfoChar(&out, i ? ',' : '(');
		append_part(&out, fields[i], SPECIAL_IN_ROWS);
	}
	appendStringInfoChar(&out, ')');
	return out.data;
}

static void
append_span(StringInfo out, const KeyType *type, Span span)
{
	if (span.lo.kind == END_EMPTY)
	{
		appendStringInfoString(out, "empty");
		return;
	}
	appendStringInfoChar(out, span.lo.kind == END_CLOSED ? '[' : '(');
	if (end_has_key(span.lo.kind))
		append_part(out, key_to_text(type, span.lo.key), SPECIAL_IN_RANGES);
	appendStringInfoChar(out, ',');
	if (end_has_key(span.hi.kind))
		append_part(out, key_to_text(type, span.hi.key), SPECIAL_IN_RANGES);
	appendStringInfoChar(out, span.hi.kind == END_CLOSED ? ']' : ')');
}

char *
span_to_text(const KeyType *type, Span span)
{
	StringInfoData out;

	initStringInfo(&out);
	append_span(&out, type, span);
	return out.data;
}

char *
spans_to_text(const KeyType *type, const Span *spans, size_t count)
{
	StringInfoData out;

	initStringInfo(&out);
	appendStringInfoChar(&out, '{');
	for (size_t i = 0; i < count; i++)
	{
		if (i > 0)
			appendStringInfoChar(&out, ',');
		append_span(&out, type, spans[i]);
		poll_sometimes(i);
	}
	appendStringInfoChar(&out, '}');
	return out.data;
}

/* Pairs and networks had both their ends when they came. */
static Span
span_as_given(const Field *field, Span span)
{
	if (field->discrete && (field->form == FIELD_PAIR || field->form == FIELD_NETWORK))
		span_make_closed(field_key_type(field), &span);
	return span;
}

static int
compare_lower_ends(const void *a, const void *b)
{
	return lower_end_compare(((const Span *) a)->lo, ((const Span *) b)->lo);
}

/* A member recurs in each combination with those of the row's other multiranges. */
static char *
multirange_to_text(const Field *field, const StoredRow *row)
{
	Span *members = NEW_ARRAY(Span, row->piece_count);
	size_t count = 0;

	for (uint32 i = 0; i < row->piece_count; i++)
		if (row->pieces[i].spans[field->axis].lo.kind != END_EMPTY)
			members[count++] = row->pieces[i].spans[field->axis];
	qsort(members, count, sizeof *members, compare_lower_ends);
	return spans_to_text(field_key_type(field), members,
						 qunique(members, count, sizeof *members, compare_lower_ends));
}

static char *
axis_to_text(const Field *field, const StoredRow *row, Key host)
{
	Span span = span_as_given(field, row->pieces[0].spans[field->axis]);

	switch (field->form)
	{
		case FIELD_VALUE:
			return key_to_text(field_key_type(field), span.lo.key);
		case FIELD_MULTIRANGE:
			return multirange_to_text(field, row);
		case FIELD_NETWORK:
			return network_to_text(span, key_compare(host, (Key){0}) ? host : span.lo.key);
		default:
			return span_to_text(field_key_type(field), span);
	}
}

static char *
shape_to_text(const Field *field, const Span *spans)
{
	spans += field->axis;
	return field->form == FIELD_VALUE ? point_to_text(spans[0].lo.key, spans[1].lo.key)
									  : box_to_text(spans);
}

char *
item_to_text(const GeoIndex *index, const StoredRow *row)
{
	const ItemType *type = &index->type;
	Key labels[MAX_FIELDS];
	Key hosts[MAX_FIELDS] = {0};
	uint32 network_count = 0;
	char *fields[MAX_FIELDS];
	uint32 count = 0;

	if (type->field_count == 0 || row->piece_count == 0)
		fail_damaged("A row has no item");
	if (item_is_plane(type))
		return plane_item_to_text(index, row);

	for (uint32 i = 0; i < type->field_count; i++)
		network_count += type->fields[i].form == FIELD_NETWORK;
	if (key_compare(row->facts.detail, (Key){0}) != 0)
		split_keys(row->facts.detail, hosts, network_count);
	split_keys(row->facts.label, labels, type->label_count);

	for (uint32 i = 0, label = 0, network = 0; i < type->field_count; i++)
	{
		const Field *field = &type->fields[i];

		if (field_starts_shape(type, field))
			fields[count++] = shape_to_text(&type->fields[i++], row->pieces[0].spans);
		else if (field->form == FIELD_LABEL)
			fields[count++] = key_to_text(field_key_type(field), labels[label++]);
		else
			fields[count++] = axis_to_text(field, row, hosts[network]);
		network += field->form == FIELD_NETWORK;
	}
	return type->form == ITEM_ROW ? row_to_text(fields, count) : fields[0];
}

char *
labels_to_text(const ItemType *type, Key label)
{
	Key labels[MAX_FIELDS];
	StringInfoData out;

	initStringInfo(&out);
	split_keys(label, labels, type->label_count);
	for (uint32 i = 0, next = 0; i < type->field_count; i++)
		if (type->fields[i].form == FIELD_LABEL)
		{
			appendStringInfo(&out, "%s%s", next ? ", " : "",
							 key_to_text(field_key_type(&type->fields[i]), labels[next]));
			next++;
		}
	return out.data;
}

char *
extent_to_text(const ItemType *type, const Span *spans)
{
	char *ranges[MAX_AXES];
	uint32 count = 0;
	bool covers = false;

	for (uint32 axis = 0; axis < type->axis_count; axis++)
		covers |= spans[axis].lo.kind != END_EMPTY;
	if (!covers)
		return NULL;
	if (item_is_plane(type))
		return box_to_text(spans);

	for (const Field *field = type->fields; field < type->fields + type->field_count; field++)
		if (field_starts_shape(type, field))
			ranges[count++] = box_to_text(&spans[field++->axis]);
		else if (field->form != FIELD_LABEL)
			ranges[count++] =
				span_to_text(field_key_type(field), span_as_given(field, spans[field->axis]));
	return count == 1 ? ranges[0] : row_to_text(ranges, count);
}
