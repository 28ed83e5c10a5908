#include "index/model/item.h"

bool
item_type_complete(ItemType *type)
{
	type->label_count = type->axis_count = 0;
	for (uint32_t pass = 0; pass < 2; pass++)
		for (uint32_t i = 0; i < type->field_count; i++)
		{
			Field *field = &type->fields[i];

			if (field->form == FIELD_LABEL)
				type->label_count += pass;
			else if ((field->form == FIELD_VALUE) == (pass == 0))
			{
				if (type->axis_count == MAX_AXES)
					return false;
				field->axis = type->axis_count;
				type->axis_fields[type->axis_count++] = i;
			}
		}
	return true;
}

bool
item_type_equal(const ItemType *a, const ItemType *b)
{
	if (a->form != b->form || a->weight != b->weight || a->uuid_ids != b->uuid_ids ||
		a->field_count != b->field_count)
		return false;
	for (uint32_t i = 0; i < a->field_count; i++)
		if (a->fields[i].form != b->fields[i].form ||
			a->fields[i].key_type != b->fields[i].key_type ||
			a->fields[i].discrete != b->fields[i].discrete)
			return false;
	return true;
}

static bool
has_fitting_fields(const ItemType *type)
{
	FieldForm side = type->form == ITEM_POINT ? FIELD_VALUE : FIELD_PAIR;

	if (item_is_plane(type))
		return type->field_count == 2 && type->fields[0].form == side &&
			   type->fields[1].form == side;
	if (type->form == ITEM_ROW)
		return type->field_count > 0;
	return type->field_count == (type->form == ITEM_SCALAR);
}

void
item_type_serde(ItemType *type, Directory *directory)
{
	SERDE(directory, type->form, ITEM_FORM_COUNT - 1);
	SERDE(directory, type->weight, WEIGHT_FORM_COUNT - 1);
	SERDE(directory, type->uuid_ids, 1);
	SERDE(directory, type->field_count, MAX_FIELDS);
	for (Field *field = type->fields; field < type->fields + type->field_count; field++)
	{
		SERDE(directory, field->form, FIELD_FORM_COUNT - 1);
		SERDE(directory, field->key_type, UINT8_MAX);
		SERDE(directory, field->discrete, 1);
	}

	/* The terminator is stored too, and the last byte can be nothing else. */
	for (size_t i = 0; i == 0 || type->name[i - 1] != '\0'; i++)
		type->name[i] = (char) serde_number(directory, (uint8_t) type->name[i],
											i < TYPE_NAME_SIZE - 1 ? UINT8_MAX : 0);
	if (!has_fitting_fields(type) || !item_type_complete(type))
		fail_damaged("The items have an impossible type");
}

static Span
span_of_doubles(double a, double b)
{
	return span_between(key_from_double(LESSER(a, b)), key_from_double(GREATER(a, b)));
}

Piece
piece_from_segment(double x1, double y1, double x2, double y2, uint32_t shape)
{
	return (Piece){{span_of_doubles(x1, x2), span_of_doubles(y1, y2)},
				   shape | (x1 > x2 ? SHAPE_X_FALLS : 0) | (y1 > y2 ? SHAPE_Y_FALLS : 0)};
}

void
piece_to_segment(const Piece *piece, double ends[4])
{
	for (uint32_t axis = 0; axis < 2; axis++)
	{
		uint32_t lo_at = piece->shape & (SHAPE_X_FALLS << axis) ? 2 : 0;

		ends[lo_at + axis] = key_to_double(piece->spans[axis].lo.key);
		ends[2 - lo_at + axis] = key_to_double(piece->spans[axis].hi.key);
	}
}
