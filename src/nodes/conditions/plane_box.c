#include "postgres.h"

#include <float.h>
#include <math.h>

#include "nodes/conditions/plane_box.h"

BOX
box_around_point(const Point *point)
{
	return (BOX){.high = *point, .low = *point};
}

/* A NaN at either end stays in the box. */
BOX
box_around_segment(const LSEG *segment)
{
	const Point *ends = segment->p;
	bool x_rises = ends[0].x < ends[1].x;
	bool y_rises = ends[0].y < ends[1].y;

	return (BOX){.high = {ends[x_rises].x, ends[y_rises].y},
				 .low = {ends[!x_rises].x, ends[!y_rises].y}};
}

BOX
box_around_circle(const CIRCLE *circle)
{
	BOX box = box_around_point(&circle->center);

	box_grow(&box, circle->radius);
	return box;
}

static void
grow_side(double *low, double *high, double distance, double precision)
{
	double reach = fabs(distance) * (1 + precision);

	*low -= reach + fabs(*low) * precision;
	*high += reach + fabs(*high) * precision;
}

void
box_grow(BOX *box, double distance)
{
	grow_side(&box->low.x, &box->high.x, fabs(distance) + 2 * EPSILON, 8 * DBL_EPSILON);
	grow_side(&box->low.y, &box->high.y, fabs(distance) + 2 * EPSILON, 8 * DBL_EPSILON);
}

/* Past FLT_MAX all of PostGIS's boxes meet. */
static void
grow_side_as_float(double *low, double *high, double distance)
{
	grow_side(low, high, fabs(distance) + FLT_MIN, 4 * FLT_EPSILON);
	if (*low <= -FLT_MAX || *high >= FLT_MAX)
		*low = *high = NAN;
}

void
box_grow_as_geometry(BOX *box, double distance)
{
	grow_side_as_float(&box->low.x, &box->high.x, distance);
	grow_side_as_float(&box->low.y, &box->high.y, distance);
}

void
box_to_spans(const BOX *box, Span spans[2])
{
	if (likely(isfinite(box->low.x) && isfinite(box->high.x) && isfinite(box->low.y) &&
			   isfinite(box->high.y) && box->low.x <= box->high.x && box->low.y <= box->high.y))
	{
		spans[0] = span_between(key_from_double(box->low.x), key_from_double(box->high.x));
		spans[1] = span_between(key_from_double(box->low.y), key_from_double(box->high.y));
	}
	else
		spans[0] = spans[1] = (Span){{.kind = END_UNBOUNDED}, {.kind = END_UNBOUNDED}};
}
