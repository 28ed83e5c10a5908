/*
 * How many of some cells are below a given one.  O(log n), and about a byte a
 * cell where they are dense, as a dictionary's ranks are.
 *
 * The groups are laid end to end.  A table has the count before each bucket of
 * that line, and each cell keeps only the bits that tell it apart within one.
 * Points with no coordinate in common have the cells 2, 4, 6, ..., and need neither.
 */
#ifndef GEOMQ_RANK_TABLE_H
#define GEOMQ_RANK_TABLE_H

#include "core/format/sampled_search.h"
#include "core/search/piece_groups.h"

typedef struct Tally
{
	uint32_t span; /* of a group: one more than the greatest cell */
	uint32_t shift;
	Column bucket_starts; /* empty for those */
	Column low_bits;
} Tally;

/* The cells are sorted within each of the members' groups. */
extern void tally_build(Tally *tally, Writer *writer, const Members *members,
						const uint32_t *cells);
extern void tally_transfer(Tally *tally, Directory *directory);

/* A count that has found its bucket.  Several wait for memory together if all are begun first. */
typedef struct Counting
{
	const Column *low_bits;
	Slice bucket;
	uint32_t low;
} Counting;

/* Counts the earlier groups too. */
static inline Counting
counting_below(const Tally *tally, uint32_t group, uint64_t cell)
{
	uint64_t place = (uint64_t) group * tally->span + LESSER(cell, tally->span);

	if (tally->bucket_starts.count == 0)
	{
		uint32_t below = (uint32_t) (GREATER(place, 1) - 1) / 2;

		return (Counting){.bucket = {below, below}};
	}

	uint64_t bucket = place >> tally->shift;
	Counting counting = {&tally->low_bits, column_slice(&tally->bucket_starts, (uint32_t) bucket),
						 (uint32_t) (place - (bucket << tally->shift))};

	column_prefetch(counting.low_bits, counting.bucket.from,
					GREATER(1, slice_size(counting.bucket)));
	return counting;
}

static inline Counting
counting_at_most(const Tally *tally, uint32_t group, uint32_t cell)
{
	return counting_below(tally, group, (uint64_t) cell + 1);
}

static inline uint32_t
counting_finish(Counting counting)
{
	if (counting.low == 0)
		return counting.bucket.from;
	return bisect_above((ColumnView){counting.low_bits, NULL}, counting.bucket, counting.low - 1);
}

#endif
