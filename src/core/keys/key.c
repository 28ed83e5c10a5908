#include "core/keys/key.h"

#include "core/format/reader.h"

/*
 * Up to seven bytes lie in the head, above their count.  More lie in the tail,
 * and the head is a hash, so that sorts and searches seldom look at tails even
 * when all labels start alike.
 */
#define HEAD_BYTES 7
#define IN_TAIL 0xFF

Key
key_from_bytes(const uint8_t *bytes, size_t size)
{
	uint64_t head = size;

	if (size > HEAD_BYTES)
		return (Key){(uint64_t) host_crc32c(0, bytes, size) << 8 | IN_TAIL, bytes, (uint32_t) size};
	for (size_t i = 0; i < size; i++)
		head |= (uint64_t) bytes[i] << (8 * (i + 1));
	return (Key){.head = head};
}

uint8_t *
key_to_bytes(Key key, size_t *size)
{
	uint8_t head[sizeof key.head];
	bool in_tail = key.tail_size > 0;

	store64(head, key.head);
	if (!in_tail && head[0] > HEAD_BYTES)
		fail_damaged("A label has an impossible length");
	*size = in_tail ? key.tail_size : head[0];

	uint8_t *bytes = memcpy(host_alloc(*size + 1), in_tail ? key.tail : head + 1, *size);

	bytes[*size] = 0;
	if (key_compare(key, key_from_bytes(bytes, *size)) != 0)
		fail_damaged("A label does not match its key");
	return bytes;
}
