/*
 * Fractional cascading by ranks: a wavelet tree over a permutation.
 *
 * Each position has a rank.  Level 0 holds the ranks' first digits, in base 16.
 * The next level holds the second digits, stably grouped by the first, and so
 * on.  A position in a node becomes one in a child by counting equal digits
 * before it, so only the root is ever searched.  O(log n), a byte a level.
 *
 * A level is a row of 128-byte records for 128 positions each:
 *
 *   16 x 4 bytes   of the node's digits before the record, those at most 0, 1, ...
 *   2 x 4 x 8      for each 64 positions, their digits as four bit planes
 */
#ifndef GEOMQ_WAVELET_TREE_H
#define GEOMQ_WAVELET_TREE_H

#include "core/format/sampled_search.h"

typedef struct WaveletTree
{
	uint32_t depth;
	Column levels[MAX_LEVELS];
} WaveletTree;

/* Called for each level of a build, with the ranks in that level's order. */
typedef struct LevelSink
{
	void (*take)(void *context, uint32_t level, const uint32_t *ranks);
	void *context;
} LevelSink;

/* Frees the ranks.  The sink may be NULL. */
extern void wavelet_build(WaveletTree *wavelet, Writer *writer, uint32_t *ranks, uint32_t count,
						  const LevelSink *sink);
extern void wavelet_serde(WaveletTree *wavelet, uint32_t count, Directory *directory);

/* The ranks in a child of a node on this level differ in this many bits. */
static inline uint32_t
wavelet_child_bits(const WaveletTree *wavelet, uint32_t level)
{
	return (wavelet->depth - 1 - level) * NODE_BITS;
}

/* A node is known by its first position, which is also its least rank. */
extern Slice wavelet_follow(const WaveletTree *wavelet, uint32_t level, uint32_t node,
							Slice positions, uint32_t digit);

/* Prefetches what it takes to follow both ends of the slice. */
extern void wavelet_prefetch(const WaveletTree *wavelet, uint32_t level, Slice positions);

/* Asks how many positions before this one have a rank below that one. */
typedef struct Quadrant
{
	const WaveletTree *wavelet;
	uint32_t position;
	uint32_t rank;
} Quadrant;

/*
 * The counts of the first and the last, less those of the others.  They go
 * down together so that their cache misses overlap, and must be equally deep.
 */
extern uint32_t wavelet_count(const Quadrant quadrants[4]);

#endif
