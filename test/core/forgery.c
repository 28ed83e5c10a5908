#include "forgery.h"

void
reseal(Bytes value)
{
	if (value.size < FRAME_TRAILER_SIZE)
		return;

	size_t before_trailer = value.size - FRAME_TRAILER_SIZE;
	uint8_t *trailer = value.data + before_trailer;
	size_t body_size = before_trailer - LESSER(load32(trailer), before_trailer);

	store32(trailer + 4, (uint32_t) value.size);
	store32(trailer + 8, host_crc32c(0, value.data, body_size));
	store32(trailer + 12, host_crc32c(0, value.data + body_size, value.size - 4 - body_size));
}
