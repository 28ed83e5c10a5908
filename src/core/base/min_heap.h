/*
 * A binary heap that gives the least of some numbers first.  Starts zeroed.
 */
#ifndef GEOMQ_MIN_HEAP_H
#define GEOMQ_MIN_HEAP_H

#include "core/base/host.h"

typedef struct MinHeap
{
	uint64_t *entries;
	size_t count;
	size_t capacity;
} MinHeap;

static inline void
min_heap_push(MinHeap *heap, uint64_t entry)
{
	size_t at = heap->count++;

	RESERVE(heap->entries, heap->capacity, heap->count);
	for (; at > 0 && heap->entries[(at - 1) / 2] > entry; at = (at - 1) / 2)
		heap->entries[at] = heap->entries[(at - 1) / 2];
	heap->entries[at] = entry;
}

static inline uint64_t
min_heap_pop(MinHeap *heap)
{
	ASSERT(heap->count > 0);

	uint64_t least = heap->entries[0];
	uint64_t last = heap->entries[--heap->count];
	size_t at = 0;

	for (size_t child = 1; child < heap->count; at = child, child = 2 * at + 1)
	{
		child += child + 1 < heap->count && heap->entries[child + 1] < heap->entries[child];
		if (heap->entries[child] >= last)
			break;
		heap->entries[at] = heap->entries[child];
	}
	heap->entries[at] = last;
	return least;
}

#endif
