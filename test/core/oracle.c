#include "oracle.h"

#include <stdlib.h>

static bool
overlaps(Interval a, Interval b)
{
	return GREATER(a.lo, b.lo) <= LESSER(a.hi, b.hi);
}

static bool
contains(Interval outer, Interval inner)
{
	return is_empty(inner) || (outer.lo <= inner.lo && inner.hi <= outer.hi);
}

static bool
box_matches(const Model *model, const Box *box, const Query *query, Relationship relation)
{
	for (uint32_t axis = 0; axis < model->type.axis_count; axis++)
	{
		Interval own = box->on[axis];
		Interval asked = query->on[axis];

		if (!(relation == RELATION_OVERLAPS   ? overlaps(own, asked)
			  : relation == RELATION_CONTAINS ? contains(own, asked)
											  : contains(asked, own)))
			return false;
	}
	return true;
}

/* A line misses a window only if all four corners are on one side of it. */
static bool
diagonal_meets(const Box *box, const Query *query)
{
	bool descends = !(box->shape & SHAPE_X_FALLS) != !(box->shape & SHAPE_Y_FALLS);
	Wide run = box->on[0].hi - box->on[0].lo;
	Wide rise = (Wide) (box->on[1].hi - box->on[1].lo) * (descends ? -1 : 1);
	int sides = 0;

	for (int corner = 0; corner < 4; corner++)
	{
		int64_t x = (corner & 1 ? query->on[0].hi : query->on[0].lo) - box->on[0].lo;
		int64_t y = (corner & 2 ? query->on[1].hi : query->on[1].lo) -
					(descends ? box->on[1].hi : box->on[1].lo);

		sides += COMPARE(run * y, rise * x);
	}
	return abs(sides) < 4;
}

/* Whether the segments that lie on the query's own line leave no gap in it. */
static bool
line_covers(const Row *row, const Query *query, uint32_t along)
{
	Interval across = query->on[1 - along];
	int64_t reached = query->on[along].lo;

	for (uint32_t round = 0; across.lo == across.hi && round < row->box_count; round++)
		for (const Box *box = row->boxes; box < row->boxes + row->box_count; box++)
			if (contains(across, box->on[1 - along]) && box->on[along].lo <= reached)
				reached = GREATER(reached, box->on[along].hi);
	return reached >= query->on[along].hi;
}

bool
row_matches(const Model *model, const Row *row, const Query *query)
{
	bool is_line = item_has_segments(&model->type);
	uint32_t matching = 0;

	if (row->label != query->label)
		return false;
	for (uint32_t axis = 0; is_line && query->relation == RELATION_CONTAINS && axis < 2; axis++)
		if (query->on[axis].lo < query->on[axis].hi)
			return line_covers(row, query, axis);
	for (const Box *box = row->boxes; box < row->boxes + row->box_count; box++)
		matching += box_matches(model, box, query, query->relation) &&
					(!is_line || diagonal_meets(box, query));
	return query->relation == RELATION_WITHIN ? matching == row->box_count : matching > 0;
}

Matches
find_matches(const Model *model, const Query *query)
{
	Matches matches = {0, NEW_ARRAY(const Row *, model->row_count)};

	for (const Row *row = model->rows; row < model->rows + model->row_count; row++)
		if (row_matches(model, row, query))
			matches.rows[matches.count++] = row;
	return matches;
}

typedef struct Tally
{
	int64_t rows;
	int64_t of_class[DECIMAL_NULL + 1];
	Wide units;
} Tally;

static void
tally_add(Tally *tally, Weight weight, int sign)
{
	tally->rows += sign;
	tally->of_class[weight.class] += sign;
	tally->units += weight.units * sign;
}

static Weight
tally_sum(const Tally *tally)
{
	const int64_t *of = tally->of_class;

	if (of[DECIMAL_NAN] || (of[DECIMAL_INFINITY] && of[DECIMAL_MINUS_INFINITY]))
		return (Weight){DECIMAL_NAN};
	if (of[DECIMAL_INFINITY] || of[DECIMAL_MINUS_INFINITY])
		return (Weight){of[DECIMAL_INFINITY] ? DECIMAL_INFINITY : DECIMAL_MINUS_INFINITY};
	return (Weight){of[DECIMAL_ZERO] ? DECIMAL_ZERO : DECIMAL_NULL, tally->units};
}

Weight
sum_matches(Matches matches)
{
	Tally tally = {0};

	for (size_t i = 0; i < matches.count; i++)
		tally_add(&tally, matches.rows[i]->weight, 1);
	return tally_sum(&tally);
}

static int
compare_weights(Weight a, Weight b)
{
	return a.class != b.class ? COMPARE(a.class, b.class) : COMPARE(a.units, b.units);
}

static int
compare_rows(const Row *a, const Row *b, int sign)
{
	int order = COMPARE(a->weight.class == DECIMAL_NULL, b->weight.class == DECIMAL_NULL);

	if (order == 0)
		order = sign * compare_weights(a->weight, b->weight);
	return order ? order : row_id_compare(a->id, b->id);
}

static int
lighter_first(const void *a, const void *b)
{
	return compare_rows(*(const Row *const *) a, *(const Row *const *) b, 1);
}

static int
heavier_first(const void *a, const void *b)
{
	return compare_rows(*(const Row *const *) a, *(const Row *const *) b, -1);
}

void
rank_matches(Matches matches, Direction direction)
{
	qsort(matches.rows, matches.count, sizeof(const Row *),
		  direction == LIGHTEST_FIRST ? lighter_first : heavier_first);
}

typedef struct Event
{
	int64_t at;
	int sign;
	const Row *row;
} Event;

static int
earlier_first(const void *a, const void *b)
{
	return COMPARE(((const Event *) a)->at, ((const Event *) b)->at);
}

static size_t
list_events(const Model *model, const Query *query, Event **events)
{
	uint32_t axis = model->type.axis_count - 1;
	size_t capacity = 1;
	size_t count = 0;

	*events = NEW_ARRAY(Event, capacity);
	for (const Row *row = model->rows; row < model->rows + model->row_count; row++)
		for (const Box *box = row->boxes; box < row->boxes + row->box_count; box++)
			if (row->label == query->label && box_matches(model, box, query, RELATION_OVERLAPS))
			{
				RESERVE(*events, capacity, count + 2);
				(*events)[count++] = (Event){box->on[axis].lo, 1, row};
				(*events)[count++] = (Event){box->on[axis].hi + 1, -1, row};
			}
	qsort(*events, count, sizeof(Event), earlier_first);
	return count;
}

size_t
find_levels(const Model *model, const Query *query, bool cover_only, Level **levels)
{
	Interval rest = query->on[model->type.axis_count - 1];
	Event *events;
	size_t event_count = list_events(model, query, &events);
	Level *found = *levels = NEW_ARRAY(Level, event_count + 1);
	size_t count = 0;
	Tally tally = {0};

	for (size_t next = 0; !is_empty(rest); rest.lo = found[count - 1].interval.hi + 1)
	{
		for (; next < event_count && events[next].at <= rest.lo; next++)
			tally_add(&tally, events[next].row->weight, events[next].sign);

		Level level = {rest, (uint64_t) tally.rows, tally_sum(&tally)};

		if (cover_only)
			level = (Level){rest, tally.rows > 0, {DECIMAL_NULL}};
		if (count == 0 || found[count - 1].count != level.count ||
			compare_weights(found[count - 1].sum, level.sum) != 0)
			found[count++] = level;
		found[count - 1].interval.hi =
			next < event_count ? LESSER(rest.hi, events[next].at - 1) : rest.hi;
	}
	return count;
}

Weight
highest_sum(const Level *levels, size_t count)
{
	Weight highest = {DECIMAL_NULL};

	for (const Level *level = levels; level < levels + count; level++)
		if (level->sum.class != DECIMAL_NULL &&
			(highest.class == DECIMAL_NULL || compare_weights(level->sum, highest) > 0))
			highest = level->sum;
	return highest;
}
