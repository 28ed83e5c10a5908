/*
 * Rank queries: how many of some sorted cells are below a given one.
 *
 * As in Elias-Fano coding, a cell is split in two.  Its high bits pick a bucket,
 * and a table has the number of cells before each bucket.  Only its low bits
 * are stored, and a binary search in one bucket finishes the count.  O(log n),
 * and about a byte a cell where they are dense, as a dictionary's ranks are.
 *
 * One table serves all groups: cell c of group g counts as g * span + c.
 *
 * The cells 2, 4, 6, ..., which points with no coordinate in common have, need
 * no table, since a division gives their rank.
 */
#ifndef GEOMQ_RANK_TABLE_H
#define GEOMQ_RANK_TABLE_H

#include "core/format/sampled_search.h"
#include "core/search/piece_groups.h"

typedef struct RankTable
{
	uint32_t span;        /* of a group: one more than the greatest cell */
	uint32_t shift;       /* the number of low bits */
	Column bucket_starts; /* empty for the cells 2, 4, 6, ... */
	Column low_bits;
} RankTable;

/* The cells are sorted within each group. */
extern void rank_table_build(RankTable *table, Writer *writer, const PieceGroups *groups,
							 const uint32_t *cells);
extern void rank_table_serde(RankTable *table, Directory *directory);

/* A count that has found its bucket.  Several wait for memory together if all are begun first. */
typedef struct RankLookup
{
	const Column *low_bits;
	Slice bucket;
	uint32_t low;
} RankLookup;

/* Counts the earlier groups too. */
static inline RankLookup
rank_lookup_below(const RankTable *table, uint32_t group, uint64_t cell)
{
	uint64_t place = (uint64_t) group * table->span + LESSER(cell, table->span);

	if (table->bucket_starts.count == 0)
	{
		uint32_t below = (uint32_t) (GREATER(place, 1) - 1) / 2;

		return (RankLookup){.bucket = {below, below}};
	}

	uint64_t bucket = place >> table->shift;
	RankLookup lookup = {&table->low_bits, column_slice(&table->bucket_starts, (uint32_t) bucket),
						 (uint32_t) (place - (bucket << table->shift))};

	column_prefetch(lookup.low_bits, lookup.bucket.from, GREATER(1, slice_size(lookup.bucket)));
	return lookup;
}

static inline RankLookup
rank_lookup_at_most(const RankTable *table, uint32_t group, uint32_t cell)
{
	return rank_lookup_below(table, group, (uint64_t) cell + 1);
}

static inline uint32_t
rank_lookup_finish(RankLookup lookup)
{
	if (lookup.low == 0)
		return lookup.bucket.from;
	return bisect_above((ColumnView){lookup.low_bits, NULL}, lookup.bucket, lookup.low - 1);
}

#endif
