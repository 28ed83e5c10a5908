/*
 * The only way to a value's bytes.
 *
 * All that an index stores is in columns: arrays of numbers, bit-packed as
 * offsets from their least.  A column's extent is checked when the value is
 * opened and each position when it is read, so no bytes can cause a stray
 * read.  Reads also count as steps, which is where a query polls for a cancel
 * and where a loop that forged bytes keep going is ended.
 */
#ifndef GEOMQ_READER_H
#define GEOMQ_READER_H

#include "core/base/bytes.h"

/* The unit in which a paged value is fetched, and in which traffic is reported. */
#define READER_BLOCK_SIZE 8192

/* The most bytes that one read takes. */
#define READER_WINDOW 128

/* A node is this many consecutive entries of a column, compared at once. */
#define NODE_SIZE 16
#define NODE_BITS 4

typedef struct Reader
{
	/* The whole value, if it is in one piece of memory.  "fetch" may set it. */
	const uint8_t *flat;

	/*
	 * Otherwise this returns the byte at offset < size, followed by the rest
	 * of READER_WINDOW bytes or of the value.  They need last only until the
	 * next fetch.
	 */
	const uint8_t *(*fetch)(struct Reader *reader, uint32_t offset);

	uint32_t size;
	uint64_t steps; /* reads since reader_begin */
} Reader;

typedef struct Column
{
	Reader *reader; /* NULL while the value is being built */
	uint32_t offset;
	uint32_t count;
	uint32_t bits; /* 0 to 56, or 64 */
	uint64_t mask;
	uint64_t base;
} Column;

/* The values of one column in the order that another gives, or as they lie. */
typedef struct ColumnView
{
	const Column *values;
	const Column *order; /* may be NULL */
} ColumnView;

extern void fail_damaged(const char *what) __attribute__((noreturn, cold));
extern void reader_checkpoint(const Reader *reader) __attribute__((cold));

/* Copies any part of the value; the range is checked. */
extern void reader_copy(Reader *reader, uint32_t offset, uint32_t size, uint8_t *target);

/* As column_get64 for each position, with one read for those that lie close together. */
extern void column_gather(const Column *column, const uint32_t *positions, size_t count,
						  uint64_t *values);

/* Starts one query's count of steps. */
static inline void
reader_begin(Reader *reader)
{
	reader->steps = 0;
}

/* The caller has checked the offset. */
static inline const uint8_t *
reader_at(Reader *reader, uint32_t offset)
{
	if (UNLIKELY((++reader->steps & 0xFFFF) == 0))
		reader_checkpoint(reader);
	return LIKELY(reader->flat) ? reader->flat + offset : reader->fetch(reader, offset);
}

static inline void
column_require(const Column *column, uint64_t end)
{
	if (UNLIKELY(end > column->count))
		fail_damaged("A position lies outside its column");
}

/* Loads 8 bytes, which the trailer makes safe at the end of the last column. */
static inline uint64_t
column_get64(const Column *column, uint32_t position)
{
	uint64_t bit = (uint64_t) position * column->bits;

	column_require(column, (uint64_t) position + 1);

	uint64_t word = load64(reader_at(column->reader, column->offset + (uint32_t) (bit >> 3)));

	return column->base + ((word >> (bit & 7)) & column->mask);
}

static inline uint32_t
column_get(const Column *column, uint32_t position)
{
	return (uint32_t) column_get64(column, position);
}

/* Entries of an unpacked column in place, good until the next read. */
static inline const uint8_t *
column_bytes(const Column *column, uint32_t first, uint32_t count)
{
	column_require(column, (uint64_t) first + count);
	return reader_at(column->reader, column->offset + first * (column->bits / 8));
}

/* Asks for the cache lines of the first and the last of some entries, if they exist. */
static inline void
column_prefetch(const Column *column, uint32_t first, uint32_t count)
{
	if ((uint64_t) first + count > column->count || !column->reader->flat)
		return;

	const uint8_t *start = column->reader->flat + column->offset;

	/* GCC takes a function that only prefetches for one that does nothing, and drops its calls. */
	__asm__ volatile("");
	__builtin_prefetch(start + ((uint64_t) first * column->bits >> 3));
	__builtin_prefetch(start + (((uint64_t) first + count - 1) * column->bits >> 3));
}

static inline void
column_prefetch_one(const Column *column, uint32_t position)
{
	if (position >= column->count || !column->reader->flat)
		return;
	__asm__ volatile("");
	__builtin_prefetch(column->reader->flat + column->offset +
					   ((uint64_t) position * column->bits >> 3));
}

static inline uint32_t
view_get(ColumnView view, uint32_t position)
{
	return column_get(view.values, view.order ? column_get(view.order, position) : position);
}

#endif
