/*
 * Seeded random numbers that are the same on every machine.
 */
#ifndef GEOMQ_TEST_DRAW_H
#define GEOMQ_TEST_DRAW_H

#include "arena.h"

extern void draw_seed(uint64_t seed);
extern uint64_t draw_bits(void);

/* A one-to-one mixing of the bits. */
extern uint64_t scramble(uint64_t bits);

/* From 0 to bound - 1. */
static inline int64_t
draw(int64_t bound)
{
	EXPECT(bound > 0);
	return (int64_t) (draw_bits() % (uint64_t) bound);
}

static inline bool
one_in(int64_t odds)
{
	return draw(odds) == 0;
}

#define DRAW_FROM(array) ((array)[draw(COUNT_OF(array))])

#endif
