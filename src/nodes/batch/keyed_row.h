/*
 * A row with its keys, in the form in which it lies in memory and in temporary files:
 *
 *   header, heads of the keys     8 bytes each
 *   MinimalTuple                  of the columns that are still needed, if there are any
 *   extras                        only if a key has a tail, or the row has members
 *
 * Every part is aligned, so rows follow one another with nothing between.
 */
#ifndef GEOMQ_KEYED_ROW_H
#define GEOMQ_KEYED_ROW_H

#include "nodes/conditions/row_keys.h"

typedef struct KeyedRow
{
	uint32 size;
	uint16 end_kinds; /* two bits each */
	uint8 null_ends;
	uint8 shape : 2;
	uint8 has_extras : 1;
	uint8 is_matched : 1;
	uint64 heads[FLEXIBLE_ARRAY_MEMBER];
} KeyedRow;

typedef struct RowFormat
{
	const KeyLayout *layout;
	TupleTableSlot *slot; /* that the columns come from and go back to */
	int column_count;
	int *columns; /* their positions in the slot */
	TupleDesc descriptor;
	Datum *values;
	bool *nulls;
} RowFormat;

/* The set has positions in the slot, from 0. */
extern RowFormat row_format_create(const KeyLayout *layout, TupleTableSlot *slot,
								   const Bitmapset *columns);

/* Rows end to end.  It stays in the memory context that it was created in. */
typedef struct RowBuffer
{
	char *bytes;
	size_t size;
	size_t capacity;
	size_t usual_limit; /* it grows past this only as far as it must */
	uint32 count;
} RowBuffer;

#define FOR_EACH_ROW(row, buffer)                                                                  \
	for (KeyedRow * (row) = (KeyedRow *) (buffer)->bytes;                                          \
		 (char *) (row) < (buffer)->bytes + (buffer)->size;                                        \
		 (row) = (KeyedRow *) ((char *) (row) + (row)->size))

extern RowBuffer row_buffer_create(size_t usual_limit);

/* Makes room for rows that the caller copies in.  Earlier rows may move. */
extern char *row_buffer_extend(RowBuffer *buffer, size_t size, uint32 count);

static inline void
row_buffer_clear(RowBuffer *buffer)
{
	buffer->size = buffer->count = 0;
}

/* Appends the row that is in the slot. */
extern KeyedRow *row_pack(const RowFormat *format, const RowKeys *keys, RowBuffer *buffer);

/* Both leave pointers into the row.  Members are made in the current memory context. */
extern void row_unpack_keys(const RowFormat *format, const KeyedRow *row, RowKeys *keys);
extern void row_unpack_columns(const RowFormat *format, const KeyedRow *row);

#endif
