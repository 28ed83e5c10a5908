/*
 * Sorted 64-bit keys, compressed in blocks (frame-of-reference coding).
 *
 * Each 16 keys are bit-packed as offsets from the first of them, so a million
 * doubles take about five bytes each.  A search goes through the first keys,
 * and then through one block.  O(log n).
 */
#ifndef GEOMQ_KEY_BLOCKS_H
#define GEOMQ_KEY_BLOCKS_H

#include "core/format/sampled_search.h"

typedef struct KeyBlocks
{
	uint32_t count;
	SortedKeys firsts;
	Column starts; /* of each block in the bytes; its size gives its bits */
	Column bytes;
} KeyBlocks;

extern void key_blocks_build(KeyBlocks *blocks, Writer *writer, const uint64_t *keys,
							 uint32_t count);
extern void key_blocks_serde(KeyBlocks *blocks, Directory *directory);
extern uint64_t key_blocks_get(const KeyBlocks *blocks, uint32_t position);

/* The same for several, which wait for memory together.  Prefetching them first helps further. */
extern void key_blocks_gather(const KeyBlocks *blocks, const uint32_t *positions, size_t count,
							  uint64_t *keys);

static inline void
key_blocks_prefetch(const KeyBlocks *blocks, uint32_t position)
{
	column_prefetch_one(&blocks->starts, position / NODE_SIZE);
	column_prefetch_one(&blocks->firsts.keys, position / NODE_SIZE);
}

/* For the number of blocks that start below the key. */
static inline Lookup
key_blocks_lookup(const KeyBlocks *blocks, uint64_t key)
{
	const Column *firsts = &blocks->firsts.keys;

	return lookup_inclusive((Lookup){&blocks->firsts, {firsts, NULL}, {0, firsts->count}, key});
}

/* Finishes that lookup, once it is narrowed, and prefetches for key_blocks_rank. */
extern uint32_t key_blocks_approach(const KeyBlocks *blocks, const Lookup *lookup);

/* The number of keys below this one, given the answer of its lookup. */
extern uint32_t key_blocks_rank(const KeyBlocks *blocks, uint64_t key, uint32_t started,
								bool *present);

#endif
