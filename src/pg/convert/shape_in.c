#include "postgres.h"

#include "utils/fmgrprotos.h"

#include "core/geometry/distance.h"
#include "pg/convert/compound_in.h"
#include "pg/convert/shape_in.h"
#include "pg/types/spans.h"

static inline void
set_window(Span spans[2], const Point *a, const Point *b)
{
	if (unlikely(!spans_from_corners(spans, a, b)))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("query has a NaN coordinate"),
				errhint("Use Infinity or -Infinity for a side that has no bound."));
}

static void
read_segment(const LSEG *segment, Span spans[2])
{
	const Point *ends = segment->p;

	set_window(spans, &ends[0], &ends[1]);
	if (ends[0].x != ends[1].x && ends[0].y != ends[1].y)
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("cannot query with a segment that is not parallel to an axis"),
				errhint("Find the items that overlap its bounding box, and test each of them."));
}

static void
read_circle(const CIRCLE *given, uint32 axis, Probe *probe)
{
	Circle circle = {axis, {given->center.x, given->center.y}, given->radius};

	/* circle(point, radius) lets a negative radius through. */
	if (!isfinite(circle.center[0]) || !isfinite(circle.center[1]) || !(circle.radius >= 0))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("query is not a proper circle"),
				errhint("Give it a finite center, and a radius from 0 to Infinity."));

	Window bounds = circle_bounds(circle.center, circle.radius);
	Compound *compound = compound_of(probe);

	set_window(&probe->spans[axis], &(Point){bounds.min[0], bounds.min[1]},
			   &(Point){bounds.max[0], bounds.max[1]});
	compound->circles[compound->circle_count++] = circle;
}

/* Their commas tell the shapes apart.  As on any other axis, "(,)" is everything. */
static Datum
parse_shape(const char *text, SqlKind *kind)
{
	int commas = 0;

	text += strspn(text, " \t\n\r\f\v");
	if (strcmp(text, "(,)") == 0)
		text = "(-Infinity,-Infinity),(Infinity,Infinity)";
	for (const char *next = text; commas < 3 && (next = strchr(next, ',')); next++)
		commas++;
	*kind = *text == '['                  ? SQL_LSEG
			: *text == '<' || commas == 2 ? SQL_CIRCLE
			: commas < 2                  ? SQL_POINT
										  : SQL_BOX;
	return DirectFunctionCall1(*kind == SQL_LSEG     ? lseg_in
							   : *kind == SQL_CIRCLE ? circle_in
							   : *kind == SQL_POINT  ? point_in
													 : box_in,
							   CStringGetDatum(text));
}

bool
read_shape_query(const SqlType *type, Datum value, uint32 axis, Probe *probe)
{
	SqlKind kind = type->kind;

	if (sql_type_is_text(type))
		value = parse_shape(read_text(type, value), &kind);
	switch (kind)
	{
		case SQL_POINT:
			set_window(&probe->spans[axis], DatumGetPointP(value), DatumGetPointP(value));
			return true;
		case SQL_BOX:
			set_window(&probe->spans[axis], &DatumGetBoxP(value)->low, &DatumGetBoxP(value)->high);
			return true;
		case SQL_LSEG:
			read_segment(DatumGetLsegP(value), &probe->spans[axis]);
			return true;
		case SQL_CIRCLE:
			read_circle(DatumGetCircleP(value), axis, probe);
			return true;
		default:
			return false;
	}
}
