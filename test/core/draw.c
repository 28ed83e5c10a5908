/*
 * SplitMix64.
 */
#include "draw.h"

static uint64_t state;

uint64_t
scramble(uint64_t bits)
{
	bits = (bits ^ bits >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
	bits = (bits ^ bits >> 27) * UINT64_C(0x94D049BB133111EB);
	return bits ^ bits >> 31;
}

void
draw_seed(uint64_t seed)
{
	state = scramble(seed);
}

uint64_t
draw_bits(void)
{
	return scramble(state += UINT64_C(0x9E3779B97F4A7C15));
}
