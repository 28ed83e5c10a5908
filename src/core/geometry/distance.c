#include "core/geometry/distance.h"

#include "core/geometry/wide_int.h"

/* A cross product that keeps this share of its terms has lost few enough bits. */
#define LEAST_SURVIVING_SHARE 0x1p-10

/* The coordinates of a segment, in a list. */
enum
{
	FROM = 0,
	TO = 2,
	COORDINATES = 4
};

typedef struct Fraction
{
	WideInt numerator;
	WideInt denominator;
} Fraction;

static void
subtract_vectors(WideInt result[2], const WideInt a[2], const WideInt b[2])
{
	wide_int_subtract(&result[0], &a[0], &b[0]);
	wide_int_subtract(&result[1], &a[1], &b[1]);
}

static void
dot_product(WideInt *result, const WideInt a[2], const WideInt b[2])
{
	WideInt second;

	wide_int_multiply(result, &a[0], &b[0]);
	wide_int_multiply(&second, &a[1], &b[1]);
	second.sign = -second.sign;
	wide_int_subtract(result, result, &second);
}

static void
exact_square(Fraction *square, const WideInt point[2], const WideInt segment[COORDINATES])
{
	WideInt course[2];
	WideInt offset[2];
	WideInt first;
	WideInt second;

	subtract_vectors(course, segment + TO, segment + FROM);
	for (int end = FROM; end <= TO; end += TO)
	{
		subtract_vectors(offset, point, segment + end);
		dot_product(&first, offset, course);
		if (end == FROM ? first.sign <= 0 : first.sign >= 0)
		{
			dot_product(&square->numerator, offset, offset);
			wide_int_from_doubles(&square->denominator, &(double){1}, 1);
			return;
		}
	}
	wide_int_multiply(&first, &offset[0], &course[1]);
	wide_int_multiply(&second, &offset[1], &course[0]);
	wide_int_subtract(&first, &first, &second);
	wide_int_multiply(&square->numerator, &first, &first);
	dot_product(&square->denominator, course, course);
}

__attribute__((noinline)) static double
estimate_from_integers(const double point[2], const Segment *segment)
{
	double values[] = {
		segment->from[0], segment->from[1], segment->to[0], segment->to[1], point[0], point[1], 1};
	WideInt numbers[COUNT_OF(values)];
	Fraction square;
	int above;
	int below;
	int unit;

	host_poll();
	wide_int_from_doubles(numbers, values, COUNT_OF(values));
	exact_square(&square, numbers + COORDINATES, numbers);
	if (square.numerator.sign == 0)
		return 0;

	double root = sqrt(wide_int_split(&square.numerator, &above) /
					   wide_int_split(&square.denominator, &below)) /
				  wide_int_split(&numbers[COORDINATES + 2], &unit);

	return fmax(ldexp(root, (above - below) / 2 - unit), DBL_TRUE_MIN);
}

/* Whether the product of two such numbers neither overflows nor underflows. */
static inline bool
is_moderate(double value)
{
	return value == 0 || (fabs(value) > 0x1p-400 && fabs(value) < 0x1p400);
}

static inline bool
is_infinitely_far(const double point[2], const Segment *segment)
{
	for (int axis = 0; axis < 2; axis++)
		if (point[axis] != segment->from[axis] &&
			(isinf(point[axis]) || isinf(segment->from[axis])))
			return true;
	return false;
}

double
distance_to_segment(const double point[2], const Segment *segment)
{
	double course[2];
	double from[2];
	double to[2];

	if (is_infinitely_far(point, segment))
		return INFINITY;
	for (int axis = 0; axis < 2; axis++)
	{
		course[axis] = segment->to[axis] - segment->from[axis];
		from[axis] = point[axis] - segment->from[axis];
		to[axis] = point[axis] - segment->to[axis];
		if (!is_moderate(course[axis]) || !is_moderate(from[axis]) || !is_moderate(to[axis]))
			return estimate_from_integers(point, segment);
	}

	/* Where rounding could turn these tests, the end and the line are equally far. */
	if (from[0] * course[0] + from[1] * course[1] <= 0)
		return distance_to_point(point, segment->from);
	if (to[0] * course[0] + to[1] * course[1] >= 0)
		return distance_to_point(point, segment->to);

	double left = from[0] * course[1];
	double right = from[1] * course[0];

	if (fabs(left - right) <= LEAST_SURVIVING_SHARE * (fabs(left) + fabs(right)))
		return estimate_from_integers(point, segment);
	return fmax(fabs(left - right) / distance_to_point(segment->from, segment->to), DBL_TRUE_MIN);
}

/* The sign of a sum of two products of a few roundings each, or 0 if those leave it open. */
static inline int
certain_sign(long double sum, long double magnitude)
{
	return fabsl(sum) > 8 * DBL_EPSILON * magnitude + LDBL_MIN ? COMPARE(sum, 0) : 0;
}

/* The end of the segment that is surely its nearest point, or NULL. */
static const double *
nearest_end(const double point[2], const Segment *segment)
{
	if (segment->from[0] == segment->to[0] && segment->from[1] == segment->to[1])
		return segment->from;
	for (int outward = -1; outward <= 1; outward += 2)
	{
		const double *end = outward < 0 ? segment->from : segment->to;
		long double terms[2];

		for (int axis = 0; axis < 2; axis++)
			terms[axis] = ((long double) point[axis] - end[axis]) *
						  ((long double) segment->to[axis] - segment->from[axis]);
		if (certain_sign(terms[0] + terms[1], fabsl(terms[0]) + fabsl(terms[1])) == outward)
			return end;
	}
	return NULL;
}

/*
 * From far away all estimates are alike, but a difference of squares, factored,
 * still tells two points apart.  Most long doubles have the range for it.  0 if in doubt.
 */
static int
compare_ends(const double point[2], const double *a, const double *b)
{
	long double difference = 0;
	long double magnitude = 0;

	for (int axis = 0; a && b && axis < 2; axis++)
	{
		long double apart = (long double) a[axis] - b[axis];
		long double first = (long double) a[axis] - point[axis];
		long double second = (long double) b[axis] - point[axis];

		difference += apart * (first + second);
		magnitude += fabsl(apart) * (fabsl(first) + fabsl(second));
	}
	return certain_sign(difference, magnitude);
}

int
distance_compare(const double point[2], const Segment *a, const Segment *b)
{
	if (is_infinitely_far(point, a) || is_infinitely_far(point, b))
		return is_infinitely_far(point, a) - is_infinitely_far(point, b);

	int order = compare_ends(point, nearest_end(point, a), nearest_end(point, b));

	if (order != 0)
		return order;

	/* What is still infinite is so in all three, and cancels. */
	double values[] = {a->from[0], a->from[1], a->to[0], a->to[1], b->from[0],
					   b->from[1], b->to[0],   b->to[1], point[0], point[1]};
	WideInt numbers[COUNT_OF(values)];
	const WideInt *second = numbers + COORDINATES;
	Fraction squares[2];
	WideInt left;
	WideInt right;

	if (a->from[0] == b->from[0] && a->from[1] == b->from[1] && a->to[0] == b->to[0] &&
		a->to[1] == b->to[1])
		return 0;

	host_poll();
	wide_int_from_doubles(numbers, values, COUNT_OF(values));
	exact_square(&squares[0], second + COORDINATES, numbers);
	exact_square(&squares[1], second + COORDINATES, second);
	wide_int_multiply(&left, &squares[0].numerator, &squares[1].denominator);
	wide_int_multiply(&right, &squares[1].numerator, &squares[0].denominator);
	wide_int_subtract(&left, &left, &right);
	return left.sign;
}

__attribute__((noinline)) static bool
is_exactly_within(const double point[2], const Segment *segment, double radius)
{
	double values[] = {segment->from[0], segment->from[1], segment->to[0], segment->to[1],
					   point[0],         point[1],         radius};
	WideInt numbers[COUNT_OF(values)];
	Fraction square;
	WideInt limit;
	WideInt room;

	host_poll();
	wide_int_from_doubles(numbers, values, COUNT_OF(values));
	exact_square(&square, numbers + COORDINATES, numbers);
	wide_int_multiply(&limit, &numbers[COORDINATES + 2], &numbers[COORDINATES + 2]);
	wide_int_multiply(&room, &limit, &square.denominator);
	wide_int_subtract(&room, &room, &square.numerator);
	return room.sign >= 0;
}

bool
distance_is_within(const double point[2], const Segment *segment, double radius)
{
	double estimate = segment->from[0] == segment->to[0] && segment->from[1] == segment->to[1]
						  ? distance_to_point(point, segment->from)
						  : distance_to_segment(point, segment);

	if (distance_ceiling(estimate) <= radius)
		return true;
	if (estimate > distance_ceiling(radius) || is_infinitely_far(point, segment))
		return false;
	return is_exactly_within(point, segment, radius);
}

/* Rounds up if "direction" is 1, and down if it is -1.  "b" has that sign, or is 0. */
static double
sum_rounded_outward(double a, double b, int direction)
{
	double sum = a + b;

	if (isinf(b))
		return b;
	return isfinite(sum) && sum_error(a, b) * direction > 0
			   ? nextafter(sum, direction * (double) INFINITY)
			   : sum;
}

Window
circle_bounds(const double center[2], double radius)
{
	return (Window){
		{sum_rounded_outward(center[0], -radius, -1), sum_rounded_outward(center[1], -radius, -1)},
		{sum_rounded_outward(center[0], radius, 1), sum_rounded_outward(center[1], radius, 1)}};
}
