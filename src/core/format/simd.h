/*
 * Compares a node of 16 keys at once: with AVX2 where the processor has it,
 * and in plain C elsewhere.
 */
#ifndef GEOMQ_SIMD_H
#define GEOMQ_SIMD_H

#include "core/format/reader.h"

/* Set at load time.  Tests clear it to run the portable code. */
extern bool simd_use_avx2;

/* For a second copy of a function that the compiler vectorizes, to run if simd_use_avx2. */
#ifdef __x86_64__
#define COPY_FOR_AVX2 __attribute__((target("avx2"), flatten))
#else
#define COPY_FOR_AVX2
#endif

/* Bit i is set if key i of the node is at most the limit. */
extern uint32_t node_at_most32(const uint8_t *node, uint32_t limit);
extern uint32_t node_at_most64(const uint8_t *node, uint64_t limit);

/* The same for up to NODE_SIZE entries of any column. */
static inline __attribute__((always_inline)) uint32_t
view_at_most(ColumnView view, uint32_t first, uint32_t count, uint64_t limit)
{
	const Column *column = view.values;
	uint32_t mask = 0;

	if (LIKELY(!view.order && column->base == 0 && first + NODE_SIZE <= column->count))
	{
		if (column->bits == 32)
			return node_at_most32(column_bytes(column, first, NODE_SIZE),
								  (uint32_t) LESSER(limit, UINT32_MAX)) &
				   ((1U << count) - 1);
		if (column->bits == 64)
			return node_at_most64(column_bytes(column, first, NODE_SIZE), limit) &
				   ((1U << count) - 1);
	}
	for (uint32_t i = 0; i < count; i++)
	{
		uint32_t position = view.order ? column_get(view.order, first + i) : first + i;

		mask |= (uint32_t) (column_get64(column, position) <= limit) << i;
	}
	return mask;
}

static inline __attribute__((always_inline)) uint32_t
view_at_least(ColumnView view, uint32_t first, uint32_t count, uint32_t limit)
{
	uint32_t all = (1U << count) - 1;

	return limit == 0 ? all : all & ~view_at_most(view, first, count, limit - 1);
}

/* Every processor with AVX2 has POPCNT, which the baseline build cannot assume. */
static inline uint32_t
count_bits(uint64_t word)
{
#ifdef __x86_64__
	if (LIKELY(simd_use_avx2))
	{
		__asm__("popcnt %0, %0" : "+r"(word) : : "cc");
		return (uint32_t) word;
	}
#endif
	return (uint32_t) __builtin_popcountll(word);
}

#define FOR_EACH_BIT(bit, mask)                                                                    \
	for (uint32_t bits_left = (mask), bit;                                                         \
		 bits_left && ((bit) = (uint32_t) __builtin_ctz(bits_left), true);                         \
		 bits_left &= bits_left - 1)

#endif
