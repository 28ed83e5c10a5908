/*
 * Stable sorts that no input makes quadratic, and that poll for a cancel.
 */
#ifndef GEOMQ_SORT_H
#define GEOMQ_SORT_H

#include "core/base/host.h"

typedef struct __attribute__((packed, aligned(4))) Pair
{
	uint64_t key;
	uint32_t value;
} Pair;

/* By key, with a radix sort.  The scratch space is as large as the input, or NULL. */
extern void sort_pairs(Pair *items, size_t count, Pair *scratch);
extern void sort_words(uint64_t *items, size_t count, uint64_t *scratch);
extern void sort_cells(uint32_t *items, size_t count, uint32_t *scratch);

/* A new array whose values are the positions of 128-bit keys in order.  "high" may be NULL. */
extern Pair *order_wide_keys(const uint64_t *high, const uint64_t *low, size_t count);

typedef int (*CompareValues)(const void *context, uint32_t a, uint32_t b);

/* By value, with a merge sort that takes count comparisons on sorted input. */
extern void sort_pairs_by(Pair *pairs, size_t count, CompareValues compare, const void *context);

#endif
