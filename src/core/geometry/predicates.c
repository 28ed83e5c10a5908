#include "core/geometry/predicates.h"

#include <float.h>
#include <math.h>

#include "core/geometry/wide_int.h"

/* Covers what products lose when they underflow. */
#define UNDERFLOW_ERROR DBL_MIN

/* A segment's coordinates along (u) and across (v) an axis. */
enum
{
	U1,
	V1,
	U2,
	V2,
	COORDINATES
};

static void
list_coordinates(const Segment *segment, uint32_t axis, double *values)
{
	values[U1] = segment->from[axis];
	values[V1] = segment->from[1 - axis];
	values[U2] = segment->to[axis];
	values[V2] = segment->to[1 - axis];
}

/*
 * The height at a place is v1 (u2 - place) - v2 (u1 - place) over u2 - u1.
 * Leaves the numerator in V1 and the denominator in U2.
 */
static void
exact_height(WideInt *segment, const WideInt *place)
{
	WideInt left;
	WideInt right;

	wide_int_subtract(&segment[U1], &segment[U1], place);
	wide_int_subtract(&segment[U2], &segment[U2], place);
	wide_int_multiply(&left, &segment[V1], &segment[U2]);
	wide_int_multiply(&right, &segment[V2], &segment[U1]);
	wide_int_subtract(&segment[V1], &left, &right);
	wide_int_subtract(&segment[U2], &segment[U2], &segment[U1]);
}

__attribute__((noinline)) static int
exact_height_sign(const Segment *segment, uint32_t axis, double place, double level)
{
	double values[COORDINATES + 2] = {[COORDINATES] = place, level};
	WideInt numbers[COUNT_OF(values)];
	WideInt gap;

	host_poll();
	list_coordinates(segment, axis, values);
	wide_int_from_doubles(numbers, values, COUNT_OF(values));
	exact_height(numbers, &numbers[COORDINATES]);
	wide_int_multiply(&gap, &numbers[COORDINATES + 1], &numbers[U2]);
	wide_int_subtract(&gap, &numbers[V1], &gap);
	return gap.sign * numbers[U2].sign;
}

int
height_sign(const Segment *segment, uint32_t axis, double place, double level)
{
	double run = segment->to[axis] - segment->from[axis];
	double climbed =
		(segment->to[1 - axis] - segment->from[1 - axis]) * (place - segment->from[axis]);
	double needed = (level - segment->from[1 - axis]) * run;
	double gap = climbed - needed;

	/*
	 * Each product has three roundings and the difference one.  After an
	 * overflow the bound is infinite or NaN, and the test fails.
	 */
	if (LIKELY(fabs(gap) > 4 * DBL_EPSILON * (fabs(climbed) + fabs(needed)) + UNDERFLOW_ERROR))
		return (gap > 0) == (run > 0) ? 1 : -1;
	return exact_height_sign(segment, axis, place, level);
}

Height
height_estimate(const Segment *segment, uint32_t axis, double place)
{
	double first = segment->from[1 - axis];
	double last = segment->to[1 - axis];
	double run = segment->to[axis] - segment->from[axis];

	if (place == segment->to[axis] || first == last)
		return (Height){last, 0};
	if (place == segment->from[axis])
		return (Height){first, 0};

	double value = first + (place - segment->from[axis]) / run * (last - first);

	if (!isfinite(run) || !isfinite(value))
		return (Height){0, INFINITY};
	return (Height){value, 8 * DBL_EPSILON * (fabs(first) + fabs(last)) + UNDERFLOW_ERROR};
}

int
height_compare(const Segment *a, const Segment *b, uint32_t axis, double place)
{
	double values[2 * COORDINATES + 1] = {[2 * COORDINATES] = place};
	WideInt numbers[COUNT_OF(values)];
	WideInt *first = numbers;
	WideInt *second = numbers + COORDINATES;
	WideInt left;
	WideInt right;

	if (a->from[0] == b->from[0] && a->from[1] == b->from[1] && a->to[0] == b->to[0] &&
		a->to[1] == b->to[1])
		return 0;

	host_poll();
	list_coordinates(a, axis, values);
	list_coordinates(b, axis, values + COORDINATES);
	wide_int_from_doubles(numbers, values, COUNT_OF(values));
	exact_height(first, &second[COORDINATES]);
	exact_height(second, &second[COORDINATES]);
	wide_int_multiply(&left, &first[V1], &second[U2]);
	wide_int_multiply(&right, &second[V1], &first[U2]);
	wide_int_subtract(&left, &left, &right);
	return left.sign * first[U2].sign * second[U2].sign;
}

void
shared_stretch(const Segment *segments, const uint32_t *numbers, uint32_t count, uint32_t axis,
			   double ends[2])
{
	double from = -INFINITY;
	double to = INFINITY;

	for (uint32_t i = 0; i < count; i++)
	{
		const Segment *segment = &segments[numbers[i]];

		poll_sometimes(i);
		from = GREATER(from, LESSER(segment->from[axis], segment->to[axis]));
		to = LESSER(to, GREATER(segment->from[axis], segment->to[axis]));
	}
	ends[0] = from;
	ends[1] = to;
}

bool
segment_meets(const Segment *segment, const Window *window)
{
	if (!segment_is_sloped(segment))
		return true;

	/* Across the window's width the line must come as low as its top and as high as its bottom. */
	bool rises = segment->to[1] > segment->from[1];

	return height_sign(segment, 0, rises ? window->min[0] : window->max[0], window->max[1]) <= 0 &&
		   height_sign(segment, 0, rises ? window->max[0] : window->min[0], window->min[1]) >= 0;
}
