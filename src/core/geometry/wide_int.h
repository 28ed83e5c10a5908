/*
 * Integers wide enough for products of six differences of doubles.
 */
#ifndef GEOMQ_WIDE_INT_H
#define GEOMQ_WIDE_INT_H

#include "core/base/host.h"

/* Doubles span 2,099 bits, and sums add a few. */
#define WIDE_INT_LIMBS (6 * 68)

typedef struct WideInt
{
	int sign;
	uint32_t size;
	uint32_t limbs[WIDE_INT_LIMBS]; /* least first */
} WideInt;

/* Scales all the doubles by one power of two, the least that makes integers of them. */
extern void wide_int_from_doubles(WideInt *numbers, const double *values, size_t count);

/* The result may be an operand. */
extern void wide_int_subtract(WideInt *result, const WideInt *a, const WideInt *b);

/* The result may not. */
extern void wide_int_multiply(WideInt *result, const WideInt *a, const WideInt *b);

/* The magnitude is about the result times 2 to the exponent, which is even. */
extern double wide_int_split(const WideInt *number, int *exponent);

#endif
