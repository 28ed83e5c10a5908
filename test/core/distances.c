#include "distances.h"

#include <stdlib.h>

#include "arena.h"
#include "core/geometry/distance.h"
#include "draw.h"
#include "index/query/nearest.h"
#include "oracle.h"

typedef struct Measured
{
	RowId id;
	mpq_t square;
} Measured;

static void
set_difference(mpq_t difference, double a, double b)
{
	mpq_t other;

	mpq_init(other);
	mpq_set_d(difference, a);
	mpq_set_d(other, b);
	mpq_sub(difference, difference, other);
	mpq_clear(other);
}

static void
set_dot(mpq_t dot, mpq_t a[2], mpq_t b[2])
{
	mpq_t second;

	mpq_init(second);
	mpq_mul(dot, a[0], b[0]);
	mpq_mul(second, a[1], b[1]);
	mpq_add(dot, dot, second);
	mpq_clear(second);
}

/* Goes along the segment to the foot of the perpendicular, or as far as it can. */
void
true_square(mpq_t square, const double point[2], const Segment *segment)
{
	mpq_t course[2];
	mpq_t offset[2];
	mpq_t share;

	mpq_inits(course[0], course[1], offset[0], offset[1], share, NULL);
	for (int axis = 0; axis < 2; axis++)
	{
		set_difference(course[axis], segment->to[axis], segment->from[axis]);
		set_difference(offset[axis], point[axis], segment->from[axis]);
	}
	set_dot(share, offset, course);
	set_dot(square, course, course);
	if (mpq_sgn(share) <= 0 || mpq_cmp(share, square) >= 0)
		mpq_set_ui(share, mpq_sgn(share) > 0, 1);
	else
		mpq_div(share, share, square);
	for (int axis = 0; axis < 2; axis++)
	{
		mpq_mul(course[axis], course[axis], share);
		mpq_sub(offset[axis], offset[axis], course[axis]);
	}
	set_dot(square, offset, offset);
	mpq_clears(course[0], course[1], offset[0], offset[1], share, NULL);
}

int
compare_with_root(double value, const mpq_t square)
{
	mpq_t own;

	if (isinf(value) || value < 0)
		return COMPARE(value, 0);
	mpq_init(own);
	mpq_set_d(own, value);
	mpq_mul(own, own, own);

	int order = mpq_cmp(own, square);

	mpq_clear(own);
	return order;
}

bool
is_close(double estimate, const mpq_t square)
{
	double least = fmin(estimate, DBL_MAX) * (1 - DISTANCE_ERROR / 4) - DBL_TRUE_MIN;
	double greatest = estimate * (1 + DISTANCE_ERROR / 4) + DBL_TRUE_MIN;

	return (estimate == 0) == (mpq_sgn(square) == 0) && compare_with_root(least, square) <= 0 &&
		   compare_with_root(greatest, square) >= 0;
}

Window
box_bounds(const Model *model, const Box *box)
{
	Window bounds;

	for (uint32_t axis = 0; axis < 2; axis++)
	{
		Span span = model_span(model, axis, box->on[axis]);

		bounds.min[axis] = key_to_double(span.lo.key);
		bounds.max[axis] = key_to_double(span.hi.key);
	}
	return bounds;
}

Segment
nearest_part(const Model *model, const Box *box, const double point[2])
{
	Window bounds = box_bounds(model, box);
	Segment nearest = segment_across(&bounds, shape_descends(box->shape));

	for (uint32_t axis = 0; axis < 2 && !item_has_segments(&model->type); axis++)
		nearest.from[axis] = nearest.to[axis] =
			fmin(fmax(point[axis], bounds.min[axis]), bounds.max[axis]);
	return nearest;
}

static void
measure_in_plane(const Model *model, const Box *box, const Probe *probe, Measured *measured)
{
	double point[] = {key_to_double(probe->spans[0].lo.key), key_to_double(probe->spans[1].lo.key)};
	Segment nearest = nearest_part(model, box, point);

	true_square(measured->square, point, &nearest);
}

static void
measure_on_line(const Model *model, const Metric *metric, Interval item, Interval query,
				Measured *measured)
{
	mpq_set_ui(measured->square, 0, 1);
	if (GREATER(item.lo, query.lo) <= LESSER(item.hi, query.hi))
		return;

	SpanEnd below = model_span(model, metric->axis, item.hi < query.lo ? item : query).hi;
	SpanEnd above = model_span(model, metric->axis, item.hi < query.lo ? query : item).lo;
	uint64_t gap = above.key.head - below.key.head;

	mpz_import(mpq_numref(measured->square), 1, 1, sizeof gap, 0, 0, &gap);
	if (metric->discrete)
		mpz_add_ui(mpq_numref(measured->square), mpq_numref(measured->square),
				   (below.kind == END_OPEN) + (above.kind == END_OPEN));
	mpq_mul(measured->square, measured->square, measured->square);
}

static int
nearer_first(const void *a, const void *b)
{
	const Measured *first = a;
	const Measured *second = b;
	int order = mpq_cmp(first->square, second->square);

	return order ? order : row_id_compare(first->id, second->id);
}

/* Returns how many rows the query selects. */
static size_t
measure_rows(const Model *model, const Query *query, const Metric *metric, Measured *rows)
{
	Probe probe = model_probe(model, query);
	Query selection = *query;
	Measured piece;
	size_t count = 0;

	if (is_empty(query->on[metric->axis]))
		return 0;
	selection.relation = RELATION_OVERLAPS;
	selection.on[metric->axis] = (Interval){-NO_BOUND, NO_BOUND};
	mpq_init(piece.square);
	for (const Row *row = model->rows; row < model->rows + model->row_count; row++)
	{
		if (metric->measure != MEASURE_PLANE && !row_matches(model, row, &selection))
			continue;
		rows[count].id = row->id;
		mpq_init(rows[count].square);
		for (uint32_t i = 0; i < row->box_count; i++)
		{
			if (metric->measure == MEASURE_PLANE)
				measure_in_plane(model, &row->boxes[i], &probe, &piece);
			else
				measure_on_line(model, metric, row->boxes[i].on[metric->axis],
								query->on[metric->axis], &piece);
			if (i == 0 || mpq_cmp(piece.square, rows[count].square) < 0)
				mpq_set(rows[count].square, piece.square);
		}
		count++;
	}
	mpq_clear(piece.square);
	qsort(rows, count, sizeof *rows, nearer_first);
	return count;
}

static void
check_rows(const PartSet *set, const Probe *probe, const Metric *metric, const Measured *expected,
		   size_t count)
{
	uint64_t limits[] = {1, 1, 2, 10, 10, 70, INT64_MAX};
	uint64_t limit = DRAW_FROM(limits);
	NearestCursor cursor = {set, probe, metric};
	Neighbour *rows;
	Neighbour *within;
	size_t found = parts_nearest(set, probe, metric, limit, NAN, &rows);

	EXPECT(found == LESSER(limit, count));
	for (size_t i = 0; i < found; i++)
	{
		EXPECT(row_id_compare(rows[i].id, expected[i].id) == 0);
		EXPECT(is_close(rows[i].distance, expected[i].square));
		EXPECT(i == 0 || rows[i - 1].distance <= rows[i].distance);
		EXPECT(row_id_compare(nearest_next(&cursor)->id, expected[i].id) == 0);
	}
	EXPECT(found < count || !nearest_next(&cursor));
	if (found == 0)
		return;

	double reach = rows[draw((int64_t) found)].distance;

	while (rows[found - 1].distance > reach)
		found--;
	EXPECT(parts_nearest(set, probe, metric, limit, reach, &within) == found);
}

void
compare_nearest(const Model *model, const PartSet *set, Query query)
{
	Metric metric = {MEASURE_PLANE, 0};

	if (model->type.axis_count == 0)
		return;
	if (!item_is_plane(&model->type))
	{
		metric = (Metric){MEASURE_INTEGERS, (uint32_t) draw(model->type.axis_count), 1};
		metric.discrete = model->scales[metric.axis].keys != KEYS_SPANNING && one_in(2);
		if (model->scales[metric.axis].keys == KEYS_WITH_TAILS)
			return;
	}
	for (uint32_t axis = 0; axis < 2 && metric.measure == MEASURE_PLANE; axis++)
		query.on[axis].hi = query.on[axis].lo = GREATER(query.on[axis].lo, 0);

	Probe probe = model_probe(model, &query);
	Measured *expected = NEW_ARRAY(Measured, model->row_count);
	size_t count = measure_rows(model, &query, &metric, expected);

	check_rows(set, &probe, &metric, expected, count);
	for (size_t i = 0; i < count; i++)
		mpq_clear(expected[i].square);
}
