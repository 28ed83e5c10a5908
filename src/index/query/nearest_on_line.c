/*
 * The nearest rows on one axis.  The query is widened until it takes in k more
 * pieces on each side, and is then an ordinary window: O(log n + k), and the
 * rows that overlap it or tie.
 */
#include <stdlib.h>

#include "core/geometry/distance.h"
#include "index/query/neighbours.h"
#include "index/query/probe_to_region.h"
#include "index/query/route.h"
#include "trees/multilevel/axis_index.h"
#include "trees/rtree/rtree_nodes.h"

typedef struct LineSearch
{
	const GeoIndex *index;
	Neighbours *found;
	uint32_t axis;
	Region query;
	Search search;
} LineSearch;

static void
set_class(Neighbour *row, GapClass class)
{
	row->gap = (Gap){.class = class};
	row->distance = class == GAP_FINITE ? 0 : class == GAP_NAN ? NAN : INFINITY;
}

static void
measure_integers(const Metric *metric, SpanEnd below, SpanEnd above, Neighbour *row)
{
	uint64_t steps = metric->discrete ? (below.kind == END_OPEN) + (above.kind == END_OPEN) : 0;
	uint64_t size = LESSER(above.key.head - below.key.head, UINT64_MAX - steps) + steps;

	if (metric->infinity != 0 && below.key.head != above.key.head &&
		(key_to_int(below.key) == ~metric->infinity || key_to_int(above.key) == metric->infinity))
		set_class(row, GAP_INFINITE);
	else
	{
		row->gap = (Gap){GAP_FINITE, {size, NULL, 0}, 0};
		row->distance = (double) size / metric->unit;
	}
}

static void
measure_doubles(double below, double above, Neighbour *row)
{
	if (!isfinite(below) || !isfinite(above))
	{
		set_class(row, isnan(above) ? GAP_NAN : GAP_INFINITE);
		return;
	}
	row->distance = above - below;

	double scale = isinf(row->distance) ? 0.5 : 1;

	row->gap =
		(Gap){scale == 1 ? GAP_FINITE : GAP_HALVED, key_from_double(above * scale - below * scale),
			  sum_error(above * scale, -below * scale)};
}

static void
measure_decimals(Key below, Key above, Neighbour *row)
{
	if (decimal_class(below) == DECIMAL_MINUS_INFINITY || decimal_class(above) >= DECIMAL_INFINITY)
	{
		set_class(row, decimal_class(above) == DECIMAL_NAN ? GAP_NAN : GAP_INFINITE);
		return;
	}

	Sum difference = sum_create(lanes_union(lanes_of(below), lanes_of(above)));

	difference.rows = 2;
	sum_add_weight(&difference, above, 1);
	sum_add_weight(&difference, below, -1);
	row->gap = (Gap){.size = sum_total(&difference)};

	char *text = decimal_to_text(row->gap.size, 0);

	row->distance = strtod(text, NULL);
	host_free(text);
	host_free(difference.lanes);
}

/* From an upper end to a lower end that comes after it. */
static void
measure_gap(const Metric *metric, SpanEnd below, SpanEnd above, Neighbour *row)
{
	if (metric->measure == MEASURE_INTEGERS)
		measure_integers(metric, below, above, row);
	else if (key_compare(below.key, above.key) == 0)
		set_class(row, GAP_FINITE);
	else if (metric->measure == MEASURE_DOUBLES)
		measure_doubles(key_to_double(below.key), key_to_double(above.key), row);
	else
		measure_decimals(below.key, above.key, row);
}

/* The distance of a piece with these cells. */
static void
measure_cells(const LineSearch *line, uint32_t lo, uint32_t hi, Neighbour *row)
{
	const Metric *metric = line->found->metric;
	const Span *query = &line->found->probe->spans[line->axis];
	const Axis *axis = &line->index->axes[line->axis];

	if (lo > line->query.max[line->axis])
		measure_gap(metric, query->hi, axis_lower_end(axis, lo), row);
	else if (hi < line->query.min[line->axis])
		measure_gap(metric, axis_upper_end(axis, hi), query->lo, row);
	else
		set_class(row, GAP_FINITE);
}

static void
search_between(LineSearch *line, uint32_t min, uint32_t max, Goal goal, uint64_t enough)
{
	Search *search = &line->search;

	reader_begin(line->index->reader);
	search_clear(search);
	search->goal = goal;
	search->enough = enough;
	search->region.min[line->axis] = min;
	search->region.max[line->axis] = max;
	route_region(line->index, search);
}

/* By how many cells to widen one side, at most "room", for the count to reach "wanted". */
static uint32_t
widen_by_counting(LineSearch *line, bool upward, uint32_t room, uint64_t wanted, uint64_t spare)
{
	uint32_t too_few = 0;

	while (room - too_few > 1)
	{
		/* The way is mostly short, so its digits are halved before its length is. */
		uint32_t digits = (bit_width(too_few) + bit_width(room)) / 2;
		uint32_t cells = room / 4 > too_few ? 1U << digits : too_few + (room - too_few) / 2;

		host_poll();
		search_between(line, line->query.min[line->axis] - (upward ? 0 : cells),
					   line->query.max[line->axis] + (upward ? cells : 0), GOAL_COUNT,
					   wanted + spare);
		if (line->search.count < wanted)
			too_few = cells;
		else if (line->search.count < wanted + spare)
			return cells;
		else
			room = cells;
	}
	return room;
}

/* The cells that take in this many pieces more on each side, or all that are there. */
static Bounds
widen(LineSearch *line, uint64_t more)
{
	Bounds query = {line->query.min[line->axis], line->query.max[line->axis]};
	Bounds all = {CELL_BELOW_ALL, axis_above_all(&line->index->axes[line->axis])};
	Slice group;

	if (more >= slice_size(line->search.group) || line->index->tree_count == 0)
		return all;

	const AxisIndex *sorted = route_axis_index(line->index, &line->search, &group);

	if (!sorted || sorted->endpoints.axis != line->axis || !(sorted->depths || sorted->has_totals))
	{
		search_between(line, query.least, query.greatest, GOAL_COUNT, UINT64_MAX);

		uint64_t wanted = line->search.count + more;

		query.least -= widen_by_counting(line, false, query.least - all.least, wanted, more + 8);
		query.greatest +=
			widen_by_counting(line, true, all.greatest - query.greatest, wanted, more + 8);
		return query;
	}

	SweepPosition at = endpoints_across(&sorted->endpoints, group, query.least, query.greatest);

	if (at.ended > group.from + more)
		all.least = view_get(sorted->endpoints.by_hi.cells, at.ended - (uint32_t) more);
	if (at.started + more < group.to)
		all.greatest = view_get(sorted->endpoints.by_lo.cells, at.started + (uint32_t) more - 1);
	return all;
}

/* Whether a piece that comes no nearer than this cell could be among those wanted. */
static bool
may_be_wanted(const LineSearch *line, uint32_t cell)
{
	const Neighbours *found = line->found;
	Neighbour beyond;

	measure_cells(line, cell, cell, &beyond);
	return !(beyond.distance > found->reach) &&
		   (found->count < found->limit ||
			distances_compare(found, &beyond, &found->rows[found->count - 1]) <= 0);
}

static void
take_window(LineSearch *line, uint32_t min, uint32_t max)
{
	const Pieces *pieces = &line->index->pieces;

	search_between(line, min, max, GOAL_LIST, UINT64_MAX);
	search_flatten(&line->search);
	line->found->count = 0;
	for (size_t i = 0; i < line->search.single_count; i++)
	{
		uint32_t piece = line->search.singles[i];

		measure_cells(line, column_get(&pieces->lo[line->axis], piece),
					  column_get(&pieces->hi[line->axis], piece),
					  neighbours_add(line->found, line->index, piece));
	}
	neighbours_settle(line->found, line->index);
}

void
find_nearest_on_line(const GeoIndex *index, Neighbours *found)
{
	uint32_t axis = found->metric->axis;
	uint32_t last = axis_above_all(&index->axes[axis]);
	LineSearch line;

	line.index = index;
	line.found = found;
	line.axis = axis;
	search_begin(&line.search, &index->pieces, GOAL_LIST);
	line.search.wanted = &index->id_low;
	if (found->probe->spans[axis].lo.kind == END_EMPTY ||
		!locate_probe(index, found->probe, RELATION_OVERLAPS, &line.search))
		return;
	line.query = line.search.region;

	/* A second round takes rows of several pieces, or a tie among infinite distances. */
	for (uint64_t more = found->limit;; more *= 4)
	{
		Bounds cells = widen(&line, more);

		/* An open end is as far away as the closed one in the next cell. */
		uint32_t min = GREATER(cells.least, CELL_BELOW_ALL + 1) - 1;
		uint32_t max = LESSER(cells.greatest, last - 1) + 1;

		take_window(&line, min, max);
		if (more >= index->pieces.count ||
			((min == CELL_BELOW_ALL || !may_be_wanted(&line, min - 1)) &&
			 (max == last || !may_be_wanted(&line, max + 1))))
			return;
	}
}
