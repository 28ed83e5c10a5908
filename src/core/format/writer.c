#include "core/format/writer.h"

#define CACHE_LINE 64

/* A wider entry could span nine bytes, more than one load. */
#define MAX_PACKED_BITS 56

uint8_t *
writer_extend(Writer *writer, size_t size)
{
	RESERVE(writer->buffer, writer->capacity,
			GREATER(256, writer->headroom + writer->size + size + sizeof(uint64_t)));
	writer->size += size;
	return writer_value(writer) + writer->size - size;
}

void
writer_reserve(Writer *writer, uint64_t size)
{
	RESERVE(writer->buffer, writer->capacity, writer->headroom + LESSER(size, MAX_VALUE_SIZE));
}

bool
writer_has_room(Writer *writer, uint64_t size)
{
	if (writer->size + size > writer->limit)
		writer->overflowed = true;
	return !writer->overflowed;
}

void
writer_rewind(Writer *writer, size_t size)
{
	ASSERT(size <= writer->size);
	writer->size = size;
	writer->overflowed = false;
}

/* Returns where the entries go, or NULL if there is nothing to write. */
static uint8_t *
place_column(Writer *writer, Column *column, size_t alignment)
{
	size_t padding = -writer->size % alignment;
	uint64_t size = ((uint64_t) column->count * column->bits + 7) / 8;

	host_poll();
	if (size == 0 || !writer_has_room(writer, padding + size))
		return NULL;
	memset(writer_extend(writer, padding), 0, padding);
	column->offset = (uint32_t) writer->size;
	return writer_extend(writer, size);
}

static inline __attribute__((always_inline)) uint64_t
entry_at(const void *values, uint32_t position, uint32_t width)
{
	return width == 4 ? ((const uint32_t *) values)[position]
					  : ((const uint64_t *) values)[position];
}

static inline __attribute__((always_inline)) Column
pack(Writer *writer, const void *values, uint32_t count, uint32_t width)
{
	uint64_t least = UINT64_MAX;
	uint64_t greatest = 0;

	if (count == 0)
		return (Column){0};
	for (uint32_t i = 0; i < count; i++)
	{
		least = LESSER(least, entry_at(values, i, width));
		greatest = GREATER(greatest, entry_at(values, i, width));
	}

	uint32_t bits = bit_width(greatest - least);
	Column column = {.count = count, .bits = bits, .base = least};

	if (bits > MAX_PACKED_BITS)
		return write_unpacked(writer, values, count, width);

	uint8_t *target = place_column(writer, &column, 1);
	uint64_t pending = 0;
	uint32_t pending_bits = 0;

	for (uint32_t i = 0; target && i < count; i++)
	{
		pending |= (entry_at(values, i, width) - least) << pending_bits;
		pending_bits += bits;
		store64(target, pending);
		target += pending_bits / 8;
		pending >>= pending_bits & ~7U;
		pending_bits %= 8;
	}
	return column;
}

Column
write_packed(Writer *writer, const uint32_t *values, uint32_t count)
{
	return pack(writer, values, count, sizeof(*values));
}

Column
write_packed64(Writer *writer, const uint64_t *values, uint32_t count)
{
	return pack(writer, values, count, sizeof(*values));
}

Column
write_unpacked(Writer *writer, const void *values, uint32_t count, uint32_t width)
{
	Column column = {.count = count, .bits = count ? width * 8 : 0};
	uint8_t *target = place_column(writer, &column, count > 2 * NODE_SIZE ? CACHE_LINE : 1);

	ASSERT(width == 1 || width == 4 || width == 8);
	if (!target)
		return column;
	if (width == 1 || LITTLE32(1) == 1)
		memcpy(target, values, (size_t) count * width);
	else
		for (uint32_t i = 0; i < count; i++)
			store64(target + (size_t) i * width, entry_at(values, i, width));
	return column;
}
