#include "compounds.h"

#include "core/geometry/distance.h"
#include "distances.h"
#include "draw.h"

#define MAX_MEMBERS 4

typedef struct Multiranges
{
	uint32_t counts[MAX_AXES];
	Interval members[MAX_AXES][MAX_MEMBERS];
	uint32_t combinations;
} Multiranges;

/* Keeps, of some drawn intervals, those that lie apart from the others. */
static uint32_t
draw_members(const Model *model, uint32_t axis, Interval *members)
{
	uint32_t count = 1;

	for (int tries = 0; tries < 12 && count < MAX_MEMBERS && !is_empty(members[0]); tries++)
	{
		Interval next = draw_query(model).on[axis];
		uint32_t at = 0;

		while (at < count && members[at].hi + 1 < next.lo)
			at++;
		if (is_empty(next) || (at < count && next.hi + 1 >= members[at].lo))
			continue;
		memmove(members + at + 1, members + at, (count++ - at) * sizeof(*members));
		members[at] = next;
	}
	return count;
}

/* Whether some combination of members gives the row this answer. */
static bool
some_combination(const Model *model, const Row *row, Query query, const Multiranges *multiranges,
				 bool answer)
{
	for (uint32_t number = 0; number < multiranges->combinations; number++)
	{
		for (uint32_t axis = 0, rest = number; axis < model->type.axis_count;
			 rest /= multiranges->counts[axis++])
			query.on[axis] = multiranges->members[axis][rest % multiranges->counts[axis]];
		if (row_matches(model, row, &query) == answer)
			return true;
	}
	return false;
}

static bool
matches_multiranges(const Model *model, const Row *row, Query query, const Multiranges *multiranges)
{
	if (query.relation == RELATION_OVERLAPS)
		return some_combination(model, row, query, multiranges, true);
	if (query.relation == RELATION_CONTAINS)
		return !some_combination(model, row, query, multiranges, false);
	for (Row piece = *row; piece.boxes < row->boxes + row->box_count; piece.boxes++)
	{
		piece.box_count = 1;
		if (!some_combination(model, &piece, query, multiranges, true))
			return false;
	}
	return true;
}

static void
draw_multiranges(const Model *model, Query query, Compound *compound, Matches *matches)
{
	Multiranges multiranges = {.combinations = 1};
	uint32_t surely = (uint32_t) draw(GREATER(1, model->type.axis_count));

	for (uint32_t axis = 0; axis < model->type.axis_count; axis++)
	{
		Interval *members = multiranges.members[axis];

		members[0] = query.on[axis];
		multiranges.counts[axis] = 1;
		if (axis != surely && !one_in(3))
			continue;
		multiranges.counts[axis] = compound->member_counts[axis] =
			draw_members(model, axis, members);
		multiranges.combinations *= multiranges.counts[axis];
		compound->members[axis] = NEW_ARRAY(Span, MAX_MEMBERS);
		for (uint32_t i = 0; i < multiranges.counts[axis]; i++)
			compound->members[axis][i] = model_span(model, axis, members[i]);
	}
	for (const Row *row = model->rows; row < model->rows + model->row_count; row++)
		if (matches_multiranges(model, row, query, &multiranges))
			matches->rows[matches->count++] = row;
}

static bool
reaches(const Circle *circle, Segment segment)
{
	mpq_t square;

	if (!isfinite(segment.from[0]) || !isfinite(segment.from[1]))
		return isinf(circle->radius);
	mpq_init(square);
	true_square(square, circle->center, &segment);

	bool is_within = compare_with_root(circle->radius, square) >= 0;

	mpq_clear(square);
	return is_within;
}

static bool
box_matches_circle(const Model *model, const Box *box, const Circle *circle, Relationship relation)
{
	Window bounds = box_bounds(model, box);

	if (relation == RELATION_OVERLAPS)
		return reaches(circle, nearest_part(model, box, circle->center));
	for (int descends = 0; descends < 2; descends++)
	{
		Segment ends = segment_across(&bounds, descends);

		if ((!item_has_segments(&model->type) || descends == shape_descends(box->shape)) &&
			!(reaches(circle,
					  (Segment){{ends.from[0], ends.from[1]}, {ends.from[0], ends.from[1]}}) &&
			  reaches(circle, (Segment){{ends.to[0], ends.to[1]}, {ends.to[0], ends.to[1]}})))
			return false;
	}
	return true;
}

/* The circle grazes a corner of a drawn window, which often is that of an item. */
static void
draw_circle(const Model *model, Query query, Probe *probe, Matches *matches)
{
	Compound *compound = probe->compound;
	Circle *circle = &compound->circles[compound->circle_count++];
	Query other = draw_query(model);
	double rim[2];

	if (compound->relation == RELATION_CONTAINS)
		compound->relation = RELATION_OVERLAPS;
	for (uint32_t axis = 0; axis < 2; axis++)
	{
		int64_t place = GREATER(query.on[axis].lo, 0);

		circle->center[axis] =
			key_to_double(model_span(model, axis, (Interval){place, place}).lo.key);
		rim[axis] = key_to_double(model_span(model, axis, other.on[axis]).lo.key);
	}
	circle->radius = distance_to_point(circle->center, rim);

	Window bounds = circle_bounds(circle->center, circle->radius);

	for (uint32_t axis = 0; axis < 2; axis++)
		probe->spans[axis] =
			span_between(key_from_double(bounds.min[axis]), key_from_double(bounds.max[axis]));
	for (const Row *row = model->rows; row < model->rows + model->row_count; row++)
	{
		uint32_t matching = 0;

		for (uint32_t i = 0; i < row->box_count; i++)
			matching += box_matches_circle(model, &row->boxes[i], circle, compound->relation);
		if (compound->relation == RELATION_WITHIN ? matching == row->box_count : matching > 0)
			matches->rows[matches->count++] = row;
	}
}

Matches
draw_compound(const Model *model, Query query, Probe *probe)
{
	Matches matches = {0, NEW_ARRAY(const Row *, model->row_count)};

	probe->compound = NEW_ZEROED(Compound, 1);
	probe->compound->relation = query.relation;
	probe->relation = RELATION_COMPOUND;
	if (item_is_plane(&model->type))
		draw_circle(model, query, probe, &matches);
	else
		draw_multiranges(model, query, probe->compound, &matches);
	return matches;
}
