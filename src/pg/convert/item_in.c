#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"

#include "pg/convert/geometry_in.h"
#include "pg/convert/item_in.h"
#include "pg/convert/item_out.h"
#include "pg/types/composite_key.h"
#include "pg/types/item_type.h"
#include "pg/types/network_key.h"
#include "pg/types/numeric_key.h"
#include "pg/types/row_id.h"
#include "pg/types/spans.h"

struct ItemReader
{
	ItemType type;
	SqlType id;
	SqlType item;
	SqlType weight;
	bool is_pair;
	const RowLayout *checked_layout; /* the last one that was found to give "type" */
};

/* The spans of one row on each axis.  Only a multirange has more than one. */
typedef struct RowSpans
{
	Piece piece;
	uint32 counts[MAX_AXES];
	Span *members[MAX_AXES];

	/* For each network, its address if that has host bits, or zero. */
	uint32 network_count;
	Key hosts[MAX_AXES];
	bool has_hosts;
} RowSpans;

ItemReader *
item_reader_create(const ItemColumns *columns)
{
	ItemReader *reader = palloc0(sizeof *reader);

	reader->is_pair = columns->is_pair;
	reader->id = sql_type_lookup(columns->id_type);
	reader->item = sql_type_lookup(columns->item_type);
	item_type_set_id(&reader->type, &reader->id);
	if (OidIsValid(columns->weight_type))
	{
		reader->weight = sql_type_lookup(columns->weight_type);
		item_type_set_weight(&reader->type, &reader->weight);
	}

	TupleDesc row_type = columns->row_type;

	if (reader->item.kind == SQL_ROW && reader->item.oid != RECORDOID)
		row_type = lookup_rowtype_tupdesc_copy(reader->item.oid, -1);
	if (reader->is_pair)
		item_type_set_pair(&reader->type, &reader->item);
	else if (reader->item.kind == SQL_ROW && row_type)
		item_type_set_fields(&reader->type, row_layout_create(row_type));
	else
		item_type_set_item(&reader->type, &reader->item);
	return reader;
}

const ItemType *
item_reader_type(const ItemReader *reader)
{
	return &reader->type;
}

void
item_reader_learn(ItemReader *reader, Datum item)
{
	Assert(reader->type.form == ITEM_UNKNOWN);
	if (reader->item.kind != SQL_ROW)
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("cannot index an item of type unknown"),
				errhint("Cast the item to its type, as in '[1,5)'::int4range."));
	item_type_set_fields(&reader->type, read_row(&reader->item, item));
}

static inline RowId
read_id(const ItemReader *reader, NullableDatum id)
{
	if (unlikely(id.isnull))
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("cannot index a row whose id is NULL"),
				errhint("Leave such rows out, or use another column as the id."));
	if (reader->type.uuid_ids)
		return row_id_from_uuid(id.value);
	return (RowId){.low = reader->id.key->encode(id.value).head};
}

/* The scale is that of a numeric, and 0 for other weights. */
static Key
read_weight(const SqlType *type, Datum weight, uint32 *scale)
{
	if (type->kind == SQL_UNTYPED)
		return key_from_numeric(DirectFunctionCall3(numeric_in, weight,
													ObjectIdGetDatum(InvalidOid),
													Int32GetDatum(-1)),
								scale);
	if (type->key->family == FAMILY_NUMERIC)
		return key_from_numeric(weight, scale);

	Key key = type->key->encode(weight);

	return type->key->family == FAMILY_FLOAT ? decimal_from_double(key_to_double(key))
											 : decimal_from_int(key_to_int(key));
}

static void
add_pair(const ItemReader *reader, Builder *builder, const RowFacts *facts, Datum lo, Datum hi)
{
	const KeyType *key = reader->item.key;
	Piece piece;
	Span *span = &piece.spans[0];

	piece.shape = 0;
	*span = span_between(key->encode(lo), key->encode(hi));
	if (unlikely(key_compare(span->lo.key, span->hi.key) > 0))
		ereport(
			ERROR, errcode(ERRCODE_DATA_EXCEPTION),
			errmsg("lo is greater than hi in the row with id %s",
				   id_to_text(&reader->type, facts->id)),
			errdetail("The ends are %s and %s.", key_to_text(key, span->lo.key),
					  key_to_text(key, span->hi.key)),
			errhint(
				"Leave the row out, as BETWEEN would. Make two rows of an interval that wraps around, as past midnight."));
	if (reader->type.fields[0].discrete)
		span_make_half_open(key, span);
	builder_add(builder, facts, &piece, true);
}

static void
read_network(RowSpans *row, Span *span, Datum value)
{
	Key address = key_from_inet(value);

	*span = span_from_inet(value);

	bool has_host = key_compare(address, span->lo.key) != 0;

	row->hosts[row->network_count++] = has_host ? address : (Key){0};
	row->has_hosts |= has_host;
	span_make_half_open(&key_types[KEY_INET], span);
}

static inline void
start_row(RowSpans *row)
{
	row->piece.shape = 0;
	row->network_count = 0;
	row->has_hosts = false;
}

static inline void
read_axis(RowSpans *row, const Field *field, const SqlType *type, Datum value)
{
	Span *span = &row->piece.spans[field->axis];

	row->counts[field->axis] = 1;
	if (field->form == FIELD_RANGE)
		read_range(type, value, span);
	else if (field->form == FIELD_VALUE)
	{
		Key key = type->key->encode(value);

		*span = span_between(key, key);
	}
	else if (field->form == FIELD_NETWORK)
		read_network(row, span, value);
	else
	{
		row->counts[field->axis] = read_multirange(type, value, &row->members[field->axis]);
		*span = row->members[field->axis][0];
	}
}

/* Moves to the next combination of members, as an odometer does.  False after the last. */
static inline bool
next_combination(RowSpans *row, uint32 axis_count, uint32 *places)
{
	for (uint32 axis = axis_count; axis-- > 0;)
	{
		if (row->counts[axis] == 1)
			continue;
		places[axis] = (places[axis] + 1) % row->counts[axis];
		row->piece.spans[axis] = row->members[axis][places[axis]];
		if (places[axis] > 0)
			return true;
	}
	return false;
}

static inline void
add_pieces(const ItemReader *reader, Builder *builder, RowFacts *facts, RowSpans *row)
{
	uint32 places[MAX_AXES] = {0};

	if (row->has_hosts)
		facts->detail = join_keys(row->hosts, row->network_count);
	builder_add(builder, facts, &row->piece, true);
	for (size_t round = 0; next_combination(row, reader->type.axis_count, places); round++)
	{
		builder_add(builder, facts, &row->piece, false);
		poll_sometimes(round);
	}
}

static void
add_scalar(const ItemReader *reader, Builder *builder, RowFacts *facts, Datum item)
{
	RowSpans row;

	start_row(&row);
	read_axis(&row, &reader->type.fields[0], &reader->item, item);
	add_pieces(reader, builder, facts, &row);
}

static pg_noinline void
check_layout(ItemReader *reader, const RowLayout *layout)
{
	ItemType type = reader->type;

	item_type_set_fields(&type, layout);
	if (!item_type_equal(&type, &reader->type))
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("cannot index %s together with %s", type.name, reader->type.name),
				errhint("Cast the fields of all rows to the same types."));
	reader->checked_layout = layout;
}

/* False if a coordinate is NaN. */
static bool
read_shape(RowSpans *row, const Field *field, Datum value)
{
	bool is_point = field->form == FIELD_VALUE;

	row->counts[field->axis] = row->counts[field->axis + 1] = 1;
	return spans_from_corners(&row->piece.spans[field->axis],
							  is_point ? DatumGetPointP(value) : &DatumGetBoxP(value)->low,
							  is_point ? DatumGetPointP(value) : &DatumGetBoxP(value)->high);
}

/* False if a field is NULL. */
static bool
add_row(ItemReader *reader, Builder *builder, RowFacts *facts, Datum item)
{
	const RowLayout *layout = read_row(&reader->item, item);
	Key labels[MAX_FIELDS];
	uint32 label_count = 0;
	const Field *field = reader->type.fields;
	bool has_nan = false;
	RowSpans row;

	if (unlikely(layout != reader->checked_layout))
		check_layout(reader, layout);
	start_row(&row);
	for (uint32 i = 0; i < layout->field_count; i++, field++)
	{
		const RowField *column = &layout->fields[i];

		if (column->is_null)
			return false;
		if (field_starts_shape(&reader->type, field))
			has_nan |= !read_shape(&row, field++, column->value);
		else if (field->form != FIELD_LABEL)
			read_axis(&row, field, &column->type, column->value);
		else if (column->type.kind == SQL_UNTYPED)
			labels[label_count++] =
				key_from_text(&key_types[KEY_TEXT], DatumGetCString(column->value));
		else
			labels[label_count++] = column->type.key->encode(column->value);
	}
	if (unlikely(has_nan))
		refuse_coordinate(&reader->type, facts->id, NAN);
	facts->label = join_keys(labels, label_count);
	add_pieces(reader, builder, facts, &row);
	return true;
}

/* False if the row is to be skipped. */
static inline bool
add_item(ItemReader *reader, Builder *builder, RowFacts *facts, const NullableDatum *item)
{
	if (item[0].isnull || (reader->is_pair && item[1].isnull))
		return false;
	if (reader->is_pair)
		add_pair(reader, builder, facts, item[0].value, item[1].value);
	else if (reader->type.form == ITEM_SCALAR)
		add_scalar(reader, builder, facts, item->value);
	else if (reader->type.form == ITEM_ROW)
		return add_row(reader, builder, facts, item->value);
	else if (item_is_plane(&reader->type))
		return add_plane_item(builder, &reader->type, facts, &reader->item, item->value);
	else
		elog(ERROR, "an item was added before its type was known");
	return true;
}

void
item_reader_add(ItemReader *reader, Builder *builder, const NullableDatum *values)
{
	const NullableDatum *weight = &values[2 + reader->is_pair];
	RowFacts facts = {.id = read_id(reader, values[0]), .weight = NULL_WEIGHT};
	uint32 scale = 0;

	if (reader->type.weight != WEIGHT_NONE && !weight->isnull)
		facts.weight = read_weight(&reader->weight, weight->value, &scale);
	if (!add_item(reader, builder, &facts, &values[1]))
		builder_skip(builder);
	else if (scale > 0)
		builder_use_scale(builder, scale);
}
