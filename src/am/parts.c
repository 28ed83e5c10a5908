#include "postgres.h"

#include "am/parts.h"
#include "index/model/row_decode.h"

List *
part_list_read(const IndexView *view)
{
	uint8 *next = blob_read(view, &view->meta.list, view->meta.list_extents);
	size_t left = view->meta.list.size;
	List *parts = NIL;

	while (left > LIST_END_SIZE)
	{
		StoredPart *part = (StoredPart *) next;

		if (left < sizeof *part || left < stored_part_size(part))
			index_is_damaged(view->index, InvalidBlockNumber, "The list of parts is cut short");
		parts = lappend(parts, part);
		next += stored_part_size(part);
		left -= stored_part_size(part);
	}
	return parts;
}

const GeoIndex *
part_open(const IndexView *view, const IndexColumns *columns, const StoredPart *part,
		  Reader *reader)
{
	const GeoIndex *value = index_from_reader(reader);
	ItemType expected;

	pattern_item_type(columns, part->pattern, &expected);
	if (!item_type_equal(&value->type, &expected) || value->pieces.count != part->row_count ||
		index_has_multipiece_rows(value))
		index_is_damaged(view->index, InvalidBlockNumber, "A part is not what its list says");
	return value;
}

const GeoIndex *
part_load(const IndexView *view, const IndexColumns *columns, const StoredPart *part)
{
	Reader *reader = palloc(sizeof *reader);

	*reader =
		(Reader){.flat = blob_read(view, &part->blob, part->extents), .size = part->blob.size};
	return part_open(view, columns, part, reader);
}

void
part_visit(const GeoIndex *value, Pattern pattern,
		   void (*visit)(const IndexEntry *entry, void *argument), void *argument)
{
	IndexEntry entry = {.pattern = pattern, .axis_count = value->type.axis_count};

	for (uint32 number = 0; number < value->row_count; number++)
	{
		StoredRow row = index_read_row(value, number);

		poll_sometimes(number);
		entry.id = (uint64) key_to_int((Key){.head = row.facts.id.low});
		entry.piece = row.pieces[0];
		visit(&entry, argument);
		stored_row_free(&row);
	}
}

Builder *
part_builder_create(const IndexColumns *columns, Pattern pattern)
{
	ItemType *type = palloc(sizeof *type);
	int needs = NEED_COUNT | NEED_WITHIN;

	pattern_item_type(columns, pattern, type);

	Builder *builder = builder_create(type, STRUCTURE_AUTO);

	/* Boxes and segments are always rechecked, so nothing counts them. */
	for (int i = 0; i < columns->count; i++)
		if (columns->each[i].kind == COLUMN_BOX || columns->each[i].kind == COLUMN_SEGMENT)
			needs = 0;
	builder_use_needs(builder, needs);
	return builder;
}
