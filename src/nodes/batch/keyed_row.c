#include "postgres.h"

#include "access/htup_details.h"
#include "utils/memutils.h"

#include "nodes/batch/keyed_row.h"
#include "pg/runtime/compat.h"

#define FIRST_CAPACITY 1024

/* Among the extras each key is this, and then its tail. */
typedef struct ExtraKey
{
	uint64 head;
	uint32 tail_size;
	uint32 kind;
} ExtraKey;

RowFormat
row_format_create(const KeyLayout *layout, TupleTableSlot *slot, const Bitmapset *columns)
{
	int count = bms_num_members(columns);

	if (count > MaxTupleAttributeNumber)
		ereport(
			ERROR, errcode(ERRCODE_TOO_MANY_COLUMNS),
			errmsg("number of columns (%d) exceeds limit (%d)", count, MaxTupleAttributeNumber));

	RowFormat format = {.layout = layout,
						.slot = slot,
						.columns = palloc(count * sizeof(int)),
						.descriptor = CreateTemplateTupleDesc(count),
						.values = palloc(count * sizeof(Datum)),
						.nulls = palloc(count * sizeof(bool))};

	for (int column = -1; (column = bms_next_member(columns, column)) >= 0;)
	{
		format.columns[format.column_count++] = column;
		TupleDescCopyEntry(format.descriptor, (AttrNumber) format.column_count,
						   slot->tts_tupleDescriptor, (AttrNumber) (column + 1));
	}
	return format;
}

RowBuffer
row_buffer_create(size_t usual_limit)
{
	return (RowBuffer){
		.bytes = palloc(FIRST_CAPACITY), .capacity = FIRST_CAPACITY, .usual_limit = usual_limit};
}

/* Pages that are never touched cost nothing, and moving the rows does. */
char *
row_buffer_extend(RowBuffer *buffer, size_t size, uint32 count)
{
	if (unlikely(buffer->size + size > buffer->capacity))
	{
		size_t capacity = Max(buffer->size + size, Min(8 * buffer->capacity, buffer->usual_limit));

		buffer->bytes = host_resize(buffer->bytes, buffer->capacity, capacity);
		buffer->capacity = capacity;
	}
	buffer->size += size;
	buffer->count += count;
	return buffer->bytes + buffer->size - size;
}

static inline size_t
size_of_keys(const KeyLayout *layout)
{
	return sizeof(KeyedRow) + (2 * layout->axis_count + layout->has_label) * sizeof(uint64);
}

static inline MinimalTuple
tuple_of(const RowFormat *format, const KeyedRow *row)
{
	return (MinimalTuple) ((char *) row + size_of_keys(format->layout));
}

static inline bool
has_tail(const SpanEnd *end)
{
	return end_has_key(end->kind) && end->key.tail_size > 0;
}

/* With no target, it only measures. */
static size_t
put_extra(char *target, size_t offset, SpanEnd end)
{
	uint32 tail_size = has_tail(&end) ? end.key.tail_size : 0;

	if (target)
	{
		*(ExtraKey *) (target + offset) = (ExtraKey){end.key.head, tail_size, end.kind};
		memset(target + offset + sizeof(ExtraKey), 0, MAXALIGN(tail_size));
		if (tail_size > 0)
			memcpy(target + offset + sizeof(ExtraKey), end.key.tail, tail_size);
	}
	return offset + sizeof(ExtraKey) + MAXALIGN(tail_size);
}

static size_t
put_extra_spans(char *target, size_t offset, const Span *spans, uint32 count)
{
	for (uint32 i = 0; i < count; i++)
		offset = put_extra(target, put_extra(target, offset, spans[i].lo), spans[i].hi);
	return offset;
}

/* The label, the spans if any has a tail, and the members. */
static size_t
put_extras(char *target, const KeyLayout *layout, const RowKeys *keys, bool spans_have_tails)
{
	uint32 counts[] = {spans_have_tails ? layout->axis_count : 0, keys->member_count};
	size_t size = sizeof counts;

	if (target)
		memcpy(target, counts, sizeof counts);
	if (layout->has_label)
		size = put_extra(target, size, (SpanEnd){keys->label, END_CLOSED});
	size = put_extra_spans(target, size, keys->spans, counts[0]);
	return put_extra_spans(target, size, keys->members, counts[1]);
}

/* Takes the columns from the slot.  Returns the offset of their data in a tuple. */
static inline size_t
gather_columns(const RowFormat *format, bool *has_nulls)
{
	for (int i = 0; i < format->column_count; i++)
	{
		format->values[i] = format->slot->tts_values[format->columns[i]];
		*has_nulls |= format->nulls[i] = format->slot->tts_isnull[format->columns[i]];
	}
	return MAXALIGN(SizeofMinimalTupleHeader + (*has_nulls ? BITMAPLEN(format->column_count) : 0));
}

/* As heap_form_minimal_tuple, but in place. */
static inline void
fill_tuple(const RowFormat *format, MinimalTuple tuple, size_t offset, size_t size, bool has_nulls)
{
	memset(tuple, 0, MAXALIGN(size));
	tuple->t_len = (uint32) size;
	tuple->t_infomask2 = (uint16) format->column_count;
	tuple->t_hoff = (uint8) (offset + MINIMAL_TUPLE_OFFSET);
	heap_fill_tuple(format->descriptor, format->values, format->nulls, (char *) tuple + offset,
					size - offset, &tuple->t_infomask, has_nulls ? tuple->t_bits : NULL);
}

KeyedRow *
row_pack(const RowFormat *format, const RowKeys *keys, RowBuffer *buffer)
{
	const KeyLayout *layout = format->layout;
	bool has_nulls = false;
	size_t data_offset = gather_columns(format, &has_nulls);
	size_t tuple_size = format->column_count == 0
							? 0
							: data_offset + heap_compute_data_size(format->descriptor,
																   format->values, format->nulls);
	bool spans_have_tails = false;

	for (int axis = 0; axis < layout->axis_count; axis++)
		spans_have_tails |= has_tail(&keys->spans[axis].lo) || has_tail(&keys->spans[axis].hi);

	bool has_extras = spans_have_tails || keys->label.tail_size > 0 || keys->member_count > 0;
	size_t plain_size = size_of_keys(layout) + MAXALIGN(tuple_size);
	size_t size = plain_size + (has_extras ? put_extras(NULL, layout, keys, spans_have_tails) : 0);

	if (size > PG_UINT32_MAX)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("row is too large for a geomq plan node"),
				errhint("Turn geomq.enable_join and geomq.enable_aggregate off for this query."));

	KeyedRow *row = (KeyedRow *) row_buffer_extend(buffer, size, 1);
	uint64 *head = row->heads;
	uint32 kinds = 0;

	for (int axis = 0; axis < layout->axis_count; axis++)
	{
		kinds |= (keys->spans[axis].lo.kind | keys->spans[axis].hi.kind << 2) << (4 * axis);
		*head++ = keys->spans[axis].lo.key.head;
		*head++ = keys->spans[axis].hi.key.head;
	}
	if (layout->has_label)
		*head = keys->label.head;
	*row = (KeyedRow){.size = (uint32) size,
					  .end_kinds = (uint16) kinds,
					  .null_ends = keys->null_ends,
					  .shape = keys->shape,
					  .has_extras = has_extras};
	if (tuple_size > 0)
		fill_tuple(format, tuple_of(format, row), data_offset, tuple_size, has_nulls);
	if (has_extras)
		put_extras((char *) row + plain_size, layout, keys, spans_have_tails);
	return row;
}

static SpanEnd
take_extra(const char **next)
{
	const ExtraKey *extra = (const ExtraKey *) *next;

	*next += sizeof(ExtraKey) + MAXALIGN(extra->tail_size);
	return (SpanEnd){{extra->head, (const uint8 *) (extra + 1), extra->tail_size}, extra->kind};
}

static void
take_extra_spans(const char **next, Span *spans, uint32 count)
{
	for (uint32 i = 0; i < count; i++)
	{
		spans[i].lo = take_extra(next);
		spans[i].hi = take_extra(next);
	}
}

static void
unpack_extras(const RowFormat *format, const KeyedRow *row, RowKeys *keys)
{
	MinimalTuple tuple = tuple_of(format, row);
	const uint32 *counts =
		(const uint32 *) ((char *) tuple + (format->column_count > 0 ? MAXALIGN(tuple->t_len) : 0));
	const char *next = (const char *) (counts + 2);

	if (format->layout->has_label)
		keys->label = take_extra(&next).key;
	take_extra_spans(&next, keys->spans, counts[0]);
	keys->member_count = counts[1];
	if (keys->member_count > 0)
		keys->members = NEW_ARRAY(Span, keys->member_count);
	take_extra_spans(&next, keys->members, keys->member_count);
}

void
row_unpack_keys(const RowFormat *format, const KeyedRow *row, RowKeys *keys)
{
	const uint64 *head = row->heads;
	uint32 kinds = row->end_kinds;

	for (int axis = 0; axis < format->layout->axis_count; axis++, head += 2, kinds >>= 4)
	{
		keys->spans[axis].lo = (SpanEnd){{head[0], NULL, 0}, kinds & 3};
		keys->spans[axis].hi = (SpanEnd){{head[1], NULL, 0}, kinds >> 2 & 3};
	}
	keys->label = (Key){format->layout->has_label ? *head : 0, NULL, 0};
	keys->null_ends = row->null_ends;
	keys->shape = row->shape;
	keys->member_count = 0;
	if (unlikely(row->has_extras))
		unpack_extras(format, row, keys);
}

void
row_unpack_columns(const RowFormat *format, const KeyedRow *row)
{
	if (format->column_count == 0)
		return;

	MinimalTuple tuple = tuple_of(format, row);
	HeapTupleData whole = {.t_len = tuple->t_len + MINIMAL_TUPLE_OFFSET,
						   .t_data = (HeapTupleHeader) ((char *) tuple - MINIMAL_TUPLE_OFFSET)};

	heap_deform_tuple(&whole, format->descriptor, format->values, format->nulls);
	for (int i = 0; i < format->column_count; i++)
	{
		format->slot->tts_values[format->columns[i]] = format->values[i];
		format->slot->tts_isnull[format->columns[i]] = format->nulls[i];
	}
}
