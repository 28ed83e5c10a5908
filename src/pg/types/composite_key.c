#include "postgres.h"

#include "core/format/reader.h"
#include "pg/types/composite_key.h"

/* Each key is its head, the size of its tail, and its tail. */
#define HEAD_SIZE sizeof(uint64)
#define FIXED_SIZE (HEAD_SIZE + sizeof(uint32))

Key
join_several_keys(const Key *keys, uint32 count)
{
	uint64 size = 0;

	for (uint32 i = 0; i < count; i++)
		size += FIXED_SIZE + keys[i].tail_size;

	uint8 *bytes = palloc(Min(size, SIZE_MAX));
	uint8 *next = bytes;

	for (uint32 i = 0; i < count; i++)
	{
		store64(next, keys[i].head);
		store32(next + HEAD_SIZE, keys[i].tail_size);
		if (keys[i].tail_size > 0)
			memcpy(next + FIXED_SIZE, keys[i].tail, keys[i].tail_size);
		next += FIXED_SIZE + keys[i].tail_size;
	}
	return key_from_bytes(bytes, size);
}

void
split_keys(Key joined, Key *keys, uint32 count)
{
	if (count == 1)
		keys[0] = joined;
	if (count <= 1)
		return;

	size_t left;
	const uint8 *next = key_to_bytes(joined, &left);

	for (uint32 i = 0; i < count; i++)
	{
		if (left < FIXED_SIZE || load32(next + HEAD_SIZE) > left - FIXED_SIZE)
			fail_damaged("A row has too few labels or addresses");
		keys[i] = (Key){load64(next), next + FIXED_SIZE, load32(next + HEAD_SIZE)};
		next += FIXED_SIZE + keys[i].tail_size;
		left -= FIXED_SIZE + keys[i].tail_size;
	}
	if (left > 0)
		fail_damaged("A row has too many labels or addresses");
}
