/*
 * Appends columns to a value.
 *
 * Passing the size limit is no error here.  It sets "overflowed", after which
 * nothing more is written, so that the caller can rewind and do without a tree.
 */
#ifndef GEOMQ_WRITER_H
#define GEOMQ_WRITER_H

#include "core/format/reader.h"

/* pg_dump writes a bytea in hex, which has to fit PostgreSQL's 1 GB.  Tests lower it. */
#ifndef MAX_VALUE_SIZE
#define MAX_VALUE_SIZE (500 << 20)
#endif

typedef struct Writer
{
	uint32_t version; /* of the format */
	uint8_t *buffer;
	size_t capacity;
	size_t headroom; /* bytes of the buffer before the value */
	size_t size;
	size_t limit;
	bool overflowed;
} Writer;

static inline uint8_t *
writer_value(const Writer *writer)
{
	return writer->buffer + writer->headroom;
}

/* Adds bytes for the caller to fill, whatever the limit; 8 more may be scribbled on. */
extern uint8_t *writer_extend(Writer *writer, size_t size);

/* Spares the buffer from being moved as it grows to this size. */
extern void writer_reserve(Writer *writer, uint64_t size);

/* Whether this many more bytes fit.  If not, the writer has overflowed. */
extern bool writer_has_room(Writer *writer, uint64_t size);

extern void writer_rewind(Writer *writer, size_t size);

extern Column write_packed(Writer *writer, const uint32_t *values, uint32_t count);
extern Column write_packed64(Writer *writer, const uint64_t *values, uint32_t count);

/* Unpacked and aligned, for column_bytes.  The width is 1, 4 or 8 bytes. */
extern Column write_unpacked(Writer *writer, const void *values, uint32_t count, uint32_t width);

#endif
