/*
 * Search in keys that are sorted within each of some groups.
 *
 * Level l holds every 16^l-th key, so a search reads one node a level, and
 * works on any slice that lies within a group.  O(log n), n/15 keys of space.
 */
#ifndef GEOMQ_SORTED_KEYS_H
#define GEOMQ_SORTED_KEYS_H

#include "format/directory.h"
#include "trees/region.h"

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
extern void sorted_keys_transfer(SortedKeys *sorted, Directory *directory);

/* Entry "group" of a column of starts, and the next. */
static inline Slice
column_slice(const Column *starts, uint32_t group)
{
	return (Slice){column_get(starts, group), column_get(starts, group + 1)};
}

/* The first position of the slice whose key is above the limit, or its end. */
extern uint32_t first_above(const SortedKeys *sorted, ColumnView keys, Slice slice, uint64_t limit);

static inline uint32_t
first_at_least(const SortedKeys *sorted, ColumnView keys, Slice slice, uint64_t limit)
{
	return limit == 0 ? slice.from : first_above(sorted, keys, slice, limit - 1);
}

/* The positions whose keys are min to max. */
extern Slice keys_between(const SortedKeys *sorted, ColumnView keys, Slice slice, uint32_t min,
						  uint32_t max);

/* As first_above, without samples. */
extern uint32_t bisect_above(ColumnView keys, Slice slice, uint64_t limit);

/*
 * Where the leading run of keys at most (or at least) the limit ends, in time
 * logarithmic in the run's length.
 */
extern uint32_t gallop(ColumnView keys, Slice slice, uint32_t limit, bool at_most);

#endif
