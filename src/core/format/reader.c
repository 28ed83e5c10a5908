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
