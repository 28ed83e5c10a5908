#include "core/format/simd.h"

bool simd_use_avx2 = false;

#ifdef __x86_64__
#include <immintrin.h>

__attribute__((constructor)) static void
choose_instructions(void)
{
	__builtin_cpu_init();
	simd_use_avx2 = __builtin_cpu_supports("avx2");
}

__attribute__((target("avx2"))) static uint32_t
avx2_at_most32(const uint8_t *node, uint32_t limit)
{
	__m256i limits = _mm256_set1_epi32((int32_t) limit);
	uint32_t mask = 0;

#pragma GCC unroll 2
	for (size_t half = 0; half < 2; half++)
	{
		__m256i keys = _mm256_loadu_si256((const void *) (node + 32 * half));
		__m256i within = _mm256_cmpeq_epi32(_mm256_min_epu32(keys, limits), keys);

		mask |= (uint32_t) _mm256_movemask_ps(_mm256_castsi256_ps(within)) << (8 * half);
	}
	return mask;
}

/* AVX2 compares only signed 64-bit numbers, hence the flipped top bits. */
__attribute__((target("avx2"))) static uint32_t
avx2_at_most64(const uint8_t *node, uint64_t limit)
{
	__m256i top = _mm256_set1_epi64x(INT64_MIN);
	__m256i limits = _mm256_xor_si256(_mm256_set1_epi64x((int64_t) limit), top);
	uint32_t above = 0;

#pragma GCC unroll 4
	for (size_t quarter = 0; quarter < 4; quarter++)
	{
		__m256i keys = _mm256_loadu_si256((const void *) (node + 32 * quarter));
		__m256i greater = _mm256_cmpgt_epi64(_mm256_xor_si256(keys, top), limits);

		above |= (uint32_t) _mm256_movemask_pd(_mm256_castsi256_pd(greater)) << (4 * quarter);
	}
	return above ^ 0xFFFF;
}
#endif

uint32_t
node_at_most32(const uint8_t *node, uint32_t limit)
{
	uint32_t mask = 0;

#ifdef __x86_64__
	if (LIKELY(simd_use_avx2))
		return avx2_at_most32(node, limit);
#endif
	for (size_t i = 0; i < NODE_SIZE; i++)
		mask |= (uint32_t) (load32(node + 4 * i) <= limit) << i;
	return mask;
}

uint32_t
node_at_most64(const uint8_t *node, uint64_t limit)
{
	uint32_t mask = 0;

#ifdef __x86_64__
	if (LIKELY(simd_use_avx2))
		return avx2_at_most64(node, limit);
#endif
	for (size_t i = 0; i < NODE_SIZE; i++)
		mask |= (uint32_t) (load64(node + 8 * i) <= limit) << i;
	return mask;
}
