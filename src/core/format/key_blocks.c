#include "core/format/key_blocks.h"

#define MAX_BLOCK_SIZE (NODE_SIZE * sizeof(uint64_t))

typedef struct Block
{
	const uint8_t *bytes; /* good until the next read */
	uint32_t bits;
	uint64_t mask;
	uint64_t base;
} Block;

void
key_blocks_build(KeyBlocks *blocks, Writer *writer, const uint64_t *keys, uint32_t count)
{
	uint32_t block_count = divide_up(count, NODE_SIZE);
	uint64_t *firsts = NEW_ARRAY(uint64_t, block_count);
	uint32_t *starts = NEW_ZEROED(uint32_t, block_count + 1);
	uint32_t offset = (uint32_t) writer->size;

	for (uint32_t block = 0; block < block_count; block++)
	{
		uint64_t padded[NODE_SIZE]; /* with the last key */

		for (uint32_t i = 0; i < NODE_SIZE; i++)
			padded[i] = keys[LESSER(block * NODE_SIZE + i, count - 1)];
		ASSERT(padded[0] <= padded[NODE_SIZE - 1] &&
			   (block == 0 || firsts[block - 1] <= padded[0]));
		write_packed64(writer, padded, NODE_SIZE);
		firsts[block] = padded[0];
		starts[block + 1] = (uint32_t) writer->size - offset;
	}
	blocks->count = count;
	blocks->bytes = (Column){.offset = offset, .count = starts[block_count], .bits = 8};
	blocks->starts = write_packed(writer, starts, count > 0 ? block_count + 1 : 0);
	sorted_keys_build(&blocks->firsts, writer, firsts, sizeof(*firsts), block_count, block_count,
					  KEYS_UNPACKED);
	host_free(starts);
	host_free(firsts);
}

void
key_blocks_serde(KeyBlocks *blocks, Directory *directory)
{
	SERDE(directory, blocks->count, MAX_COLUMN_COUNT);
	sorted_keys_serde(&blocks->firsts, directory);
	if (blocks->firsts.keys.count != divide_up(blocks->count, NODE_SIZE))
		fail_damaged("A dictionary has the wrong number of blocks");
	serde_column(directory, &blocks->starts);
	serde_unpacked(directory, &blocks->bytes, 1);
}

static inline Block
block_at(const KeyBlocks *blocks, uint32_t number, uint32_t start, uint32_t size)
{
	uint64_t first = column_get64(&blocks->firsts.keys, number);

	if (UNLIKELY(size > MAX_BLOCK_SIZE))
		fail_damaged("A block of keys is too large");

	const uint8_t *bytes = column_bytes(&blocks->bytes, start, size);
	uint32_t bits = size * 8 / NODE_SIZE;

	return bits == 64 ? (Block){bytes, bits, UINT64_MAX, 0}
					  : (Block){bytes, bits, (UINT64_C(1) << bits) - 1, first};
}

static inline Block
open_block(const KeyBlocks *blocks, uint32_t number)
{
	Slice place = column_slice(&blocks->starts, number);

	return block_at(blocks, number, place.from, place.to - place.from);
}

static inline uint64_t
key_in(const Block *block, uint32_t position)
{
	uint32_t bit = position * block->bits;

	return block->base + (load64(block->bytes + bit / 8) >> bit % 8 & block->mask);
}

uint64_t
key_blocks_get(const KeyBlocks *blocks, uint32_t position)
{
	if (UNLIKELY(position >= blocks->count))
		fail_damaged("A key lies outside its dictionary");

	Block block = open_block(blocks, position / NODE_SIZE);

	return key_in(&block, position % NODE_SIZE);
}

void
key_blocks_gather(const KeyBlocks *blocks, const uint32_t *positions, size_t count, uint64_t *keys)
{
	/* In the meantime a key holds where its block starts, and its size. */
	for (size_t i = 0; i < count; i++)
	{
		Slice place = column_slice(&blocks->starts, positions[i] / NODE_SIZE);
		uint32_t size = place.to - place.from;

		keys[i] = (uint64_t) size << 32 | place.from;
		column_prefetch_one(&blocks->bytes,
							place.from + size * (positions[i] % NODE_SIZE) / NODE_SIZE);
	}
	for (size_t i = 0; i < count; i++)
	{
		Block block = block_at(blocks, positions[i] / NODE_SIZE, (uint32_t) keys[i],
							   (uint32_t) (keys[i] >> 32));

		keys[i] = key_in(&block, positions[i] % NODE_SIZE);
	}
}

uint32_t
key_blocks_approach(const KeyBlocks *blocks, const Lookup *lookup)
{
	uint32_t started = lookup_finish(lookup);

	if (started > 0)
	{
		Slice place = column_slice(&blocks->starts, started - 1);

		column_prefetch(&blocks->bytes, place.from, GREATER(1, slice_size(place)));
	}
	return started;
}

uint32_t
key_blocks_rank(const KeyBlocks *blocks, uint64_t key, uint32_t started, bool *present)
{
	const Column *firsts = &blocks->firsts.keys;

	if (started > 0)
	{
		Block block = open_block(blocks, started - 1);
		uint32_t below = 1;

#pragma GCC unroll 4
		for (uint32_t step = NODE_SIZE / 2; step > 0; step /= 2)
			below += step * (key_in(&block, below + step - 1) < key);
		if (below < NODE_SIZE)
		{
			*present = key_in(&block, below) == key;
			return (started - 1) * NODE_SIZE + below;
		}
	}
	*present = started < firsts->count && column_get64(firsts, started) == key;
	return LESSER(started * NODE_SIZE, blocks->count);
}
