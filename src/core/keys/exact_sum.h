/*
 * Exact sums of decimals.
 *
 * Each lane adds up the weights' digits for one power of 10^8, and nothing is
 * carried until the end.  So sums subtract as exactly as they add, which lets
 * prefix sums and deleted rows work for floats too.  NULL, NaN and the
 * infinities are counted instead of added.
 */
#ifndef GEOMQ_EXACT_SUM_H
#define GEOMQ_EXACT_SUM_H

#include "core/keys/decimal.h"

enum
{
	SPECIAL_NULL,
	SPECIAL_NAN,
	SPECIAL_INFINITY,
	SPECIAL_MINUS_INFINITY,
	SPECIAL_COUNT
};

/* Lane i counts 10^(8 * (first + i)). */
typedef struct LaneRange
{
	int32_t first;
	uint32_t count;
} LaneRange;

#define LEAST_LANE (DECIMAL_MIN_EXPONENT / 2)
#define MAX_LANES (DECIMAL_MAX_EXPONENT / 2 - LEAST_LANE + 1)

/* The numbers are signed, but kept unsigned so that forged ones wrap around with no overflow. */
typedef struct Sum
{
	uint64_t rows;
	LaneRange range;
	uint64_t *lanes; /* range.count of them, then a count for each SPECIAL_ value */
} Sum;

/* The lanes that a weight needs, or that two ranges need together. */
extern LaneRange lanes_of(Key weight);
extern LaneRange lanes_union(LaneRange a, LaneRange b);

extern Sum sum_create(LaneRange range);
extern void sum_clear(Sum *sum);
extern void sum_negate(Sum *sum);

/* A copy without the lanes at either end that are zero. */
extern Sum sum_trimmed(const Sum *sum);

/* The sign is 1 or -1.  This does not count the row. */
extern void sum_add_weight(Sum *sum, Key weight, int sign);

/* Widens the range if it has to. */
extern void sum_add_sum(Sum *sum, const Sum *other, int sign);

/* Whether adding it to another sum would change nothing. */
extern bool sum_is_zero(const Sum *sum);

/* That of sum_total, without making its digits. */
extern DecimalClass sum_class(const Sum *sum);

/* For these two, the sums must have one range.  The order is max()'s: NULL is below all. */
extern int sum_compare(const Sum *a, const Sum *b);

static inline void
sum_copy(Sum *target, const Sum *source)
{
	target->rows = source->rows;
	memcpy(target->lanes, source->lanes,
		   (source->range.count + SPECIAL_COUNT) * sizeof(*source->lanes));
}

/* What SQL's sum() gives; NULL_WEIGHT if no row has a weight. */
extern Key sum_total(const Sum *sum);

#endif
