/*
 * Integers wide enough for products of three differences of doubles.
 */
#ifndef GEOMQ_WIDE_INT_H
#define GEOMQ_WIDE_INT_H

#include "core/base/host.h"

/* Doubles span 2,099 bits, and sums add a few. */
#define EXACT_LIMBS (3 * 68)

typedef struct Exact
{
	int sign;
	uint32_t size;
	uint32_t limbs[EXACT_LIMBS]; /* least first */
} Exact;

/* Scales all the doubles by one power of two, the least that makes integers of them. */
extern void exact_from_doubles(Exact *numbers, const double *values, size_t count);

/* The result may be an operand. */
extern void exact_subtract(Exact *result, const Exact *a, const Exact *b);

/* The result may not. */
extern void exact_multiply(Exact *result, const Exact *a, const Exact *b);

#endif
