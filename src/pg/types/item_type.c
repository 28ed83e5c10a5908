#include "postgres.h"

#include "catalog/pg_type.h"
#include "lib/stringinfo.h"
#include "mb/pg_wchar.h"
#include "utils/builtins.h"

#include "pg/types/item_type.h"

#define AXIS_TYPES "a number, a date, a time, a timestamp or an interval"
#define BOUNDING_BOX_HINT "Index its bounding box, and test each item that overlaps the query."

/* The name of a row's type is "ROW(a, b)". */
#define ROW_NAME_START "ROW("
#define ROW_NAME_SEPARATOR ", "

static void refuse(const char *role, const SqlType *type, const char *hint)
	__attribute__((noreturn));

static void
refuse(const char *role, const SqlType *type, const char *hint)
{
	ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
			errmsg("cannot index %s of type %s", role, format_type_be(type->oid)),
			errhint("%s", hint));
}

static bool
is_scalar_of(const SqlType *type, KeyFamily family)
{
	return type->kind == SQL_SCALAR && type->key->family == family;
}

void
item_type_set_id(ItemType *type, const SqlType *id)
{
	type->uuid_ids = is_scalar_of(id, FAMILY_UUID);
	if (!type->uuid_ids && !is_scalar_of(id, FAMILY_INTEGER))
		refuse("an id", id, "Use a smallint, integer, bigint or uuid as the id.");
}

void
item_type_set_weight(ItemType *type, const SqlType *weight)
{
	if (is_scalar_of(weight, FAMILY_FLOAT))
		type->weight = WEIGHT_FLOAT;
	else if (is_scalar_of(weight, FAMILY_INTEGER) || is_scalar_of(weight, FAMILY_NUMERIC) ||
			 weight->kind == SQL_UNTYPED)
		type->weight = WEIGHT_EXACT;
	else
		refuse("a weight", weight, "Use an integer, a float or a numeric as the weight.");
}

static void
add_field(ItemType *type, FieldForm form, const KeyType *key, bool discrete)
{
	if (type->field_count == MAX_FIELDS)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("cannot index a row of more than %d fields", MAX_FIELDS),
				errhint("A point or a box counts as two."));
	type->fields[type->field_count++] =
		(Field){.form = form, .key_type = (uint32) (key - key_types), .discrete = discrete};
}

/* False if the type makes no field. */
static bool
add_column(ItemType *type, const SqlType *column)
{
	switch (column->kind)
	{
		case SQL_UNTYPED:
			add_field(type, FIELD_LABEL, &key_types[KEY_TEXT], false);
			return true;
		case SQL_SCALAR:
			add_field(type, column->key->form, column->key, column->key->form == FIELD_NETWORK);
			return true;
		case SQL_RANGE:
		case SQL_MULTIRANGE:
			add_field(type, column->kind == SQL_RANGE ? FIELD_RANGE : FIELD_MULTIRANGE, column->key,
					  column->half_open);
			return true;
		case SQL_POINT:
		case SQL_BOX:
			for (int axis = 0; axis < 2; axis++)
				add_field(type, column->kind == SQL_POINT ? FIELD_VALUE : FIELD_PAIR,
						  &key_types[axis == 0 ? KEY_PLANE : KEY_FLOAT8], false);
			return true;
		default:
			return false;
	}
}

static void
complete(ItemType *type, ItemForm form, const char *name)
{
	type->form = form;
	strlcpy(type->name, name, pg_mbcliplen(name, (int) strlen(name), TYPE_NAME_SIZE - 1) + 1);
	if (!item_type_complete(type))
		ereport(
			ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			errmsg("cannot index a row with more than %d values, intervals or networks", MAX_AXES),
			errhint(
				"A point or a box counts as two. An integer that only has to be equal can be cast to text, which makes it a label."));
}

static ItemForm
plane_form(SqlKind kind)
{
	switch (kind)
	{
		case SQL_POINT:
			return ITEM_POINT;
		case SQL_BOX:
			return ITEM_BOX;
		case SQL_LSEG:
			return ITEM_LSEG;
		case SQL_PATH:
			return ITEM_PATH;
		case SQL_GEOMETRY:
			return ITEM_GEOMETRY;
		default:
			return ITEM_UNKNOWN;
	}
}

void
item_type_set_item(ItemType *type, const SqlType *item)
{
	ItemForm form = plane_form(item->kind);

	if (item->kind == SQL_UNTYPED || item->kind == SQL_ROW)
	{
		complete(type, ITEM_UNKNOWN, "unknown");
		return;
	}
	if (form != ITEM_UNKNOWN)
		for (int axis = 0; axis < 2; axis++)
			add_field(type, form == ITEM_POINT ? FIELD_VALUE : FIELD_PAIR, &key_types[KEY_FLOAT8],
					  false);
	else if (item->oid == POLYGONOID)
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED), errmsg("cannot index polygons"),
				errhint(BOUNDING_BOX_HINT));
	else if (item->oid == CIRCLEOID)
		refuse("an item", item, BOUNDING_BOX_HINT);
	else if (!add_column(type, item))
		refuse("an item", item,
			   "An item is " AXIS_TYPES ", a range or multirange of them, a network, a point, box, "
			   "lseg, path or geometry, or a ROW.");
	else if (type->fields[0].form == FIELD_LABEL)
		refuse("an item", item,
			   "Cast the item to its type, or put a label in a row, as in ROW(label, span).");
	else
		form = ITEM_SCALAR;
	complete(type, form, sql_type_name(item));
}

void
item_type_set_pair(ItemType *type, const SqlType *end)
{
	if (end->kind != SQL_SCALAR || end->key->form == FIELD_LABEL)
		refuse("lo and hi", end,
			   "Each end is an address, " AXIS_TYPES
			   ". For an item and its weight, use geomq_build_weighted.");

	const char *name = sql_type_name(end);

	add_field(type, FIELD_PAIR, end->key, key_type_is_discrete(end->key));
	complete(type, ITEM_SCALAR, psprintf("%s, %s", name, name));
}

void
item_type_set_fields(ItemType *type, const RowLayout *layout)
{
	StringInfoData name;

	if (layout->field_count < 1 || layout->field_count > MAX_FIELDS)
		ereport(ERROR,
				errcode(layout->field_count ? ERRCODE_PROGRAM_LIMIT_EXCEEDED
											: ERRCODE_DATATYPE_MISMATCH),
				errmsg("cannot index a row of %u fields", layout->field_count),
				errhint("A row has from 1 to %d fields.", MAX_FIELDS));

	initStringInfo(&name);
	type->field_count = 0;
	for (uint32 i = 0; i < layout->field_count; i++)
	{
		const RowField *field = &layout->fields[i];

		if (!add_column(type, &field->type))
			refuse("a field", &field->type,
				   "A field is " AXIS_TYPES
				   ", a range or multirange of them, a network, a point, a box, or a "
				   "label: text, uuid, boolean or an enum.");
		if (field->type.nondeterministic)
			ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
					errmsg("cannot index a label with a nondeterministic collation"),
					errhint("Labels match byte for byte. Add COLLATE \"C\" if that is wanted."));
		appendStringInfo(&name, "%s%s", i ? ROW_NAME_SEPARATOR : "",
						 field->type.kind == SQL_UNTYPED ? "text" : sql_type_name(&field->type));
	}
	complete(type, ITEM_ROW, psprintf(ROW_NAME_START "%s)", name.data));
}

bool
field_type_is_named(const ItemType *type, const Field *field, const char *name)
{
	const char *next = type->name;
	size_t length = strlen(name);
	bool quoted = false;

	if (type->form != ITEM_ROW)
		return strcmp(next, name) == 0;

	/* The stored name may be any bytes, and may have been cut short. */
	next += strnlen(next, strlen(ROW_NAME_START));
	for (uint32 left = columns_before(type, field); left > 0 && *next; next++)
		if (*next == '"')
			quoted = !quoted;
		else if (!quoted && strncmp(next, ROW_NAME_SEPARATOR, strlen(ROW_NAME_SEPARATOR)) == 0)
		{
			left--;
			next += strlen(ROW_NAME_SEPARATOR) - 1;
		}
	return strncmp(next, name, length) == 0 && (next[length] == ',' || next[length] == ')');
}
