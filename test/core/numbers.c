/*
 * The core's own arithmetic against independent answers: GMP's rationals, and printf.
 */
#include <float.h>
#include <gmp.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "arena.h"
#include "distances.h"
#include "draw.h"
#include "properties.h"
#include "core/keys/decimal.h"
#include "core/geometry/distance.h"

static double
nudge(double value)
{
	return nextafter(value, one_in(2) ? DBL_MAX : -DBL_MAX);
}

/* Any finite double, but mostly one near a power of two that the case has chosen. */
static double
draw_double(int exponent)
{
	static const double edges[] = {0, DBL_TRUE_MIN, DBL_MIN, 0.1, 1, 0x1p53, DBL_MAX};
	double sign = one_in(2) ? 1 : -1;

	if (one_in(8))
		return sign * DRAW_FROM(edges);
	if (one_in(8))
		exponent = (int) draw(2046) - 1074;
	return sign * ldexp((double) draw(one_in(3) ? 9 : INT64_C(1) << 53), exponent);
}

static Segment
draw_segment(const int exponents[2])
{
	Segment segment;

	for (int axis = 0; axis < 2; axis++)
		do
		{
			segment.from[axis] = draw_double(exponents[axis]);
			segment.to[axis] = draw_double(exponents[axis]);
		} while (segment.from[axis] == segment.to[axis] ||
				 (axis == 0 && segment.from[axis] > segment.to[axis]));
	return segment;
}

static void
true_height(mpq_t height, const Segment *segment, uint32_t axis, double place)
{
	double values[] = {segment->from[axis], segment->to[axis], segment->from[1 - axis],
					   segment->to[1 - axis]};
	mpq_t exact[COUNT_OF(values)];

	for (size_t i = 0; i < COUNT_OF(values); i++)
	{
		mpq_init(exact[i]);
		mpq_set_d(exact[i], values[i]);
	}
	mpq_set_d(height, place);
	mpq_sub(height, height, exact[0]);
	mpq_sub(exact[1], exact[1], exact[0]);
	mpq_sub(exact[3], exact[3], exact[2]);
	mpq_div(height, height, exact[1]);
	mpq_mul(height, height, exact[3]);
	mpq_add(height, height, exact[2]);
	mpq_clears(exact[0], exact[1], exact[2], exact[3], NULL);
}

static int
sign_of_difference(const mpq_t a, const mpq_t b)
{
	int order = mpq_cmp(a, b);

	return COMPARE(order, 0);
}

static double
draw_between(double a, double b)
{
	double share = one_in(2) ? (double) draw(5) / 4 : ldexp((double) draw(INT64_C(1) << 53), -53);

	return fmin(fmax(a * share + b * (1 - share), fmin(a, b)), fmax(a, b));
}

void
extreme_doubles(uint64_t number)
{
	static const int powers[] = {-1074, -1040, -560, -52, 0, 460, 971};
	int exponents[2] = {DRAW_FROM(powers)};
	uint32_t axis = number % 2;
	mpq_t height;
	mpq_t other;
	mpq_t bound;

	exponents[1] = DRAW_FROM(powers);

	Segment segment = draw_segment(exponents);
	double place = draw_between(segment.from[axis], segment.to[axis]);

	mpq_inits(height, other, bound, NULL);
	true_height(height, &segment, axis, place);

	double nearest = mpq_get_d(height);
	double levels[] = {nearest, nudge(nearest), draw_double(exponents[1 - axis])};

	for (size_t i = 0; i < COUNT_OF(levels); i++)
	{
		mpq_set_d(other, levels[i]);
		EXPECT(height_sign(&segment, axis, place, levels[i]) == sign_of_difference(height, other));
	}

	Height estimate = height_estimate(&segment, axis, place);

	if (isfinite(estimate.error))
	{
		mpq_set_d(other, estimate.value);
		mpq_sub(other, other, height);
		mpq_abs(other, other);
		mpq_set_d(bound, estimate.error);
		EXPECT(mpq_cmp(other, bound) <= 0);
	}

	Segment rival = one_in(3) ? draw_segment(exponents) : segment;

	rival.from[1 - axis] = nudge(rival.from[1 - axis]);
	rival.to[1 - axis] = nudge(rival.to[1 - axis]);
	true_height(other, &rival, axis, place);
	EXPECT(height_compare(&segment, &rival, axis, place) == sign_of_difference(height, other));
	mpq_clears(height, other, bound, NULL);
}

/* The point is often all but on the segment, and the rival all but as far. */
void
extreme_distances(uint64_t number)
{
	static const int powers[] = {-1074, -1040, -560, -440, -52, 0, 340, 460, 971};
	int exponents[2] = {DRAW_FROM(powers)};
	mpq_t square;
	mpq_t other;

	exponents[1] = number % 2 ? exponents[0] : DRAW_FROM(powers);

	Segment segment = draw_segment(exponents);
	Segment rival = one_in(3) ? draw_segment(exponents) : segment;
	double point[2] = {draw_between(segment.from[0], segment.to[0]), draw_double(exponents[1])};

	mpq_inits(square, other, NULL);
	true_height(other, &segment, 0, point[0]);
	if (one_in(2))
		point[1] = mpq_get_d(other);
	if (one_in(3))
		point[0] = draw_double(exponents[0]);
	rival.to[1] = nudge(rival.to[1]);
	if (one_in(4))
		memcpy(rival.to, rival.from, sizeof rival.to);
	true_square(square, point, &segment);
	true_square(other, point, &rival);
	EXPECT(is_close(distance_to_segment(point, &segment), square));
	EXPECT(is_close(distance_to_segment(point, &rival), other));
	EXPECT(distance_compare(point, &segment, &rival) == sign_of_difference(square, other));
	mpq_clears(square, other, NULL);
}

static Key
key_of_double(double value)
{
	char printed[32];

	snprintf(printed, sizeof printed, "%.16e", value);
	return decimal_from_printed(printed);
}

/* Keys keep the order of their numbers, and print as them. */
void
decimal_keys(uint64_t number)
{
	int64_t whole = number == 0 ? INT64_MIN : (int64_t) draw_bits() / (INT64_C(1) << draw(63));
	Key key = decimal_from_int(whole);
	char printed[32];
	int64_t back;

	snprintf(printed, sizeof printed, "%" PRId64, whole);
	EXPECT(strcmp(decimal_to_text(key, 0), printed) == 0);
	snprintf(printed, sizeof printed, "%" PRId64 ".00000", whole);
	EXPECT(strcmp(decimal_to_text(key, 5), printed) == 0);
	EXPECT(decimal_to_int(key, &back) ? back == whole : fabs((double) whole) >= 1e16);

	double a = draw_double(-40);
	double b = one_in(2) ? nudge(a) : draw_double(-40);
	int order = key_compare(key_of_double(a), key_of_double(b));

	EXPECT(COMPARE(order, 0) == COMPARE(a, b));
	EXPECT(strtod(decimal_to_text(key_of_double(a), 0), NULL) == a);
}
