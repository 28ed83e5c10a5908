#include "postgres.h"

#include "named/storage/packed_row.h"
#include "pg/runtime/compat.h"

/* A key starts with a byte of these, and of the kind of end that it is. */
enum
{
	HAS_HEAD = 1,
	HAS_TAIL = 2,
	KIND_SHIFT = 2
};

#define PUT(buffer, value) appendBinaryStringInfoNT(buffer, (const char *) &(value), sizeof(value))
#define TAKE(cursor, value) (memcpy(&(value), *(cursor), sizeof(value)), *(cursor) += sizeof(value))

static void
put_end(StringInfo buffer, SpanEnd end)
{
	Key key = end.key;
	int flags = (key.head ? HAS_HEAD : 0) | (key.tail_size ? HAS_TAIL : 0) | end.kind << KIND_SHIFT;

	appendStringInfoCharMacro(buffer, (char) flags);
	if (key.head)
		PUT(buffer, key.head);
	if (key.tail_size)
	{
		PUT(buffer, key.tail_size);
		appendBinaryStringInfoNT(buffer, (const char *) key.tail, (int) key.tail_size);
	}
}

static SpanEnd
take_end(const uint8 **cursor)
{
	uint8 flags = *(*cursor)++;
	SpanEnd end = {.kind = (EndKind) (flags >> KIND_SHIFT)};

	if (flags & HAS_HEAD)
		TAKE(cursor, end.key.head);
	if (flags & HAS_TAIL)
	{
		TAKE(cursor, end.key.tail_size);
		end.key.tail = *cursor;
		*cursor += end.key.tail_size;
	}
	return end;
}

const bytea *
pack_row(StringInfo buffer, const ItemType *type, const StoredRow *row)
{
	const RowFacts *facts = &row->facts;
	Key keys[] = {{.head = facts->id.high},
				  {.head = facts->id.low},
				  facts->label,
				  facts->detail,
				  facts->weight};

	buffer->len = VARHDRSZ;
	for (size_t i = 0; i < lengthof(keys); i++)
		put_end(buffer, (SpanEnd){.key = keys[i]});
	for (const Piece *piece = row->pieces; piece < row->pieces + row->piece_count; piece++)
	{
		appendStringInfoCharMacro(buffer, (char) piece->shape);
		for (uint32 axis = 0; axis < type->axis_count; axis++)
		{
			put_end(buffer, piece->spans[axis].lo);
			put_end(buffer, piece->spans[axis].hi);
		}
	}
	SET_VARSIZE(buffer->data, buffer->len);
	return (const bytea *) buffer->data;
}

void
unpack_row(Builder *builder, const ItemType *type, const bytea *packed)
{
	const uint8 *cursor = (const uint8 *) VARDATA_ANY(packed);
	const uint8 *end = cursor + VARSIZE_ANY_EXHDR(packed);
	RowFacts facts;

	facts.id.high = take_end(&cursor).key.head;
	facts.id.low = take_end(&cursor).key.head;
	facts.label = take_end(&cursor).key;
	facts.detail = take_end(&cursor).key;
	facts.weight = take_end(&cursor).key;
	for (bool is_first = true; cursor < end; is_first = false)
	{
		Piece piece = {.shape = *cursor++};

		for (uint32 axis = 0; axis < type->axis_count; axis++)
		{
			piece.spans[axis].lo = take_end(&cursor);
			piece.spans[axis].hi = take_end(&cursor);
		}
		builder_add(builder, &facts, &piece, is_first);
	}
}
