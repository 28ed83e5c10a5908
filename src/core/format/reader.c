#include "core/format/reader.h"

/* No query on a sound value comes near this: the costliest ranks all rows. */
#define STEPS_PER_BYTE 256
#define STEPS_FOR_ANY_VALUE (1 << 18)

void
fail_damaged(const char *what)
{
	host_fail(FAILURE_DAMAGED, "%s.", what);
}

void
reader_checkpoint(const Reader *reader)
{
	host_poll();
	if (reader->steps > STEPS_FOR_ANY_VALUE + (uint64_t) reader->size * STEPS_PER_BYTE)
		fail_damaged("A search takes more steps than the size of the value allows");
}

void
reader_copy(Reader *reader, uint32_t offset, uint32_t size, uint8_t *target)
{
	if ((uint64_t) offset + size > reader->size)
		fail_damaged("A part lies outside the value");

	while (size > 0)
	{
		uint32_t chunk = reader->flat ? size : LESSER(size, READER_WINDOW);

		memcpy(target, reader_at(reader, offset), chunk);
		offset += chunk;
		target += chunk;
		size -= chunk;
	}
}

void
column_gather(const Column *column, const uint32_t *positions, size_t count, uint64_t *values)
{
	uint64_t bits = column->bits;
	uint64_t mask = column->mask;
	uint64_t base = column->base;
	uint32_t reach = (READER_WINDOW - sizeof(uint64_t)) * 8 / GREATER(bits, 1);

	for (size_t i = 0; i < count;)
	{
		column_require(column, (uint64_t) positions[i] + 1);

		/* A window around this position, as the next may lie on either side. */
		uint32_t first = positions[i] - LESSER(positions[i], reach / 2);
		uint32_t size = LESSER(reach, column->count - first);
		const uint8_t *window =
			reader_at(column->reader, column->offset + (uint32_t) (first * bits / 8));
		uint64_t skipped = first * bits % 8;

		for (uint32_t place; i < count && (place = positions[i] - first) < size; i++)
		{
			uint64_t bit = skipped + place * bits;

			values[i] = base + ((load64(window + bit / 8) >> bit % 8) & mask);
		}
	}
}
