/*
 * A static B-tree over keys that are sorted within each group.
 *
 * Level l holds every 16^l-th key, so a search reads one node a level, and
 * works on any slice that lies within a group.  O(log n), n/15 keys of space.
 */
#ifndef GEOMQ_SAMPLED_SEARCH_H
#define GEOMQ_SAMPLED_SEARCH_H

#include "core/base/region.h"
#include "core/format/directory.h"

/* 16^8 is more than any column holds. */
#define MAX_LEVELS 8

typedef enum KeyStorage
{
	KEYS_ELSEWHERE, /* each search is given a view of them */
	KEYS_PACKED,
	KEYS_UNPACKED /* larger, but compared a node at a time */
} KeyStorage;

typedef struct SortedKeys
{
	Column keys;
	uint32_t depth;
	Column samples[MAX_LEVELS];
} SortedKeys;

/* Keys are 4 or 8 bytes wide. */
extern void sorted_keys_build(SortedKeys *sorted, Writer *writer, const void *keys, uint32_t width,
							  uint32_t count, uint32_t largest_group, KeyStorage storage);
extern void sorted_keys_serde(SortedKeys *sorted, Directory *directory);

/* Entry "group" of a column of starts, and the next. */
static inline Slice
column_slice(const Column *starts, uint32_t group)
{
	return (Slice){column_get(starts, group), column_get(starts, group + 1)};
}

/* An upper bound: the first position of the slice whose key is above the limit, or its end. */
typedef struct Lookup
{
	const SortedKeys *sorted;
	ColumnView keys;
	Slice slice;
	uint64_t limit;
} Lookup;

/* The same search for the first key that is at least the limit. */
static inline Lookup
lookup_inclusive(Lookup lookup)
{
	if (lookup.limit-- == 0)
		lookup.slice.to = lookup.slice.from;
	return lookup;
}

/*
 * Narrows each slice to a node, and prefetches that.  A search mostly waits
 * for memory, so several go down a level at a time and wait together.
 */
extern void lookups_narrow(Lookup *lookups, uint32_t count);

/* The answer of a lookup that has been narrowed. */
extern uint32_t lookup_finish(const Lookup *lookup);

static inline uint32_t
look_up(Lookup lookup)
{
	lookups_narrow(&lookup, 1);
	return lookup_finish(&lookup);
}

/* The answer of a lookup by plain binary search, which needs no samples. */
extern uint32_t bisect_above(ColumnView keys, Slice slice, uint64_t limit);

/*
 * Where the leading run of keys at most (or at least) the limit ends, in time
 * logarithmic in the run's length.
 */
extern uint32_t gallop(ColumnView keys, Slice slice, uint32_t limit, bool at_most);

#endif
