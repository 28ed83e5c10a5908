#include "index/query/profile.h"

#include "index/query/route.h"
#include "trees/multilevel/axis_index.h"

/* What is added to the totals where a stretch with this lower end begins. */
typedef struct Change
{
	SpanEnd at;
	Sum sum;
} Change;

typedef struct Changes
{
	Probe probe;
	uint32_t axis;
	Sum totals; /* at the start of the span, and later wherever the merge has come to */
	Change *items;
	size_t count;
	size_t capacity;

	/* The part being read. */
	const IndexPart *part;
	uint32_t first_cell;
} Changes;

static Changes
begin_changes(const PartSet *set, const Probe *probe)
{
	Changes changes = {.probe = *probe,
					   .axis = parts_type(set)->axis_count - 1,
					   .totals = sum_create((LaneRange){0})};

	changes.probe.relation = RELATION_OVERLAPS;
	return changes;
}

static void
take_change(void *context, uint32_t cell, const Sum *sum)
{
	Changes *changes = context;
	Sum trimmed = sum_trimmed(sum);

	if (changes->part->removed)
		sum_negate(&trimmed);
	if (cell <= changes->first_cell)
	{
		sum_add_sum(&changes->totals, &trimmed, 1);
		host_free(trimmed.lanes);
		return;
	}
	RESERVE(changes->items, changes->capacity, changes->count + 1);
	changes->items[changes->count++] =
		(Change){axis_lower_end(&changes->part->index->axes[changes->axis], cell), trimmed};
}

/* NULL unless one group of an AxisIndex with a depth profile holds all the search could match. */
static const AxisIndex *
find_depth_profile(const GeoIndex *index, const Search *search, Slice *slice)
{
	const AxisIndex *axis_index = route_axis_index(index, search, slice);

	return axis_index && axis_index->depths ? axis_index : NULL;
}

/* The pieces of one row never overlap, so they can stand for it. */
static void
visit_changes(Changes *changes, Search *search, Watch watch)
{
	const Pieces *pieces = search->pieces;
	const Weights *weights = watch == WATCH_TOTALS ? pieces->weights : NULL;
	Sum sum = sum_create(weights ? weights->lanes : (LaneRange){0});

	route_pieces(changes->part->index, search);
	search_flatten(search);
	for (size_t i = 0; i < search->single_count; i++)
	{
		uint32_t piece = search->singles[i];
		uint32_t hi = column_get(&pieces->hi[changes->axis], piece);

		sum_clear(&sum);
		sum.rows = 1;
		if (weights)
			weights_add(weights, piece, 1, &sum);
		take_change(changes, column_get(&pieces->lo[changes->axis], piece), &sum);
		sum_negate(&sum);
		if (hi < search->region.max[changes->axis])
			take_change(changes, hi + 1, &sum);
	}
}

static int
compare_changes(const void *context, uint32_t a, uint32_t b)
{
	const Change *items = context;
	int order = key_compare(items[a].at.key, items[b].at.key);

	return order ? order : COMPARE(items[a].at.kind, items[b].at.kind);
}

/* Returns their order. */
static Pair *
collect_changes(Changes *changes, const PartSet *set, Watch watch)
{
	FOR_EACH_PART (part, set)
	{
		Search search;
		Slice slice;

		search_begin(&search, &part->index->pieces, GOAL_LIST);
		if (!route_locate_overlap(part->index, &changes->probe, &search))
			continue;
		changes->part = part;
		changes->first_cell = search.region.min[changes->axis];

		const AxisIndex *axis_index = find_depth_profile(part->index, &search, &slice);

		if (axis_index)
			depth_profile_walk(axis_index->depths, &axis_index->endpoints, slice, &search, watch,
							   &(ChangeSink){take_change, changes});
		else
			visit_changes(changes, &search, watch);
	}

	Pair *order = NEW_ARRAY(Pair, changes->count);

	for (size_t i = 0; i < changes->count; i++)
		order[i] = (Pair){changes->items[i].at.key.head, (uint32_t) i};
	sort_pairs(order, changes->count, NULL);
	sort_pairs_by(order, changes->count, compare_changes, changes->items);
	return order;
}

/* Adds to the totals all changes at the place of this one.  Returns the next. */
static size_t
apply_changes(Changes *changes, const Pair *order, size_t from)
{
	size_t to = from;

	do
	{
		poll_sometimes(to);
		sum_add_sum(&changes->totals, &changes->items[order[to++].value].sum, 1);
	} while (to < changes->count &&
			 compare_changes(changes->items, order[from].value, order[to].value) == 0);
	return to;
}

static Stretch
stretch_from(SpanEnd start, const Changes *changes, bool weighted, Watch shown)
{
	return (Stretch){{start, changes->probe.spans[changes->axis].hi},
					 shown == WATCH_COVER ? changes->totals.rows > 0 : changes->totals.rows,
					 weighted && shown == WATCH_TOTALS ? sum_total(&changes->totals) : NULL_WEIGHT};
}

static size_t
cut_span(const PartSet *set, const Probe *probe, Watch shown, Stretch **stretches)
{
	Changes changes = begin_changes(set, probe);
	SpanEnd start = probe->spans[changes.axis].lo;
	bool weighted = parts_type(set)->weight != WEIGHT_NONE;

	/* Where a part's cover ends says nothing once rows are taken out of it. */
	Pair *order = collect_changes(&changes, set,
								  parts_lose_matches(set, &changes.probe) ? WATCH_TOTALS : shown);
	Stretch *last = *stretches = NEW_ARRAY(Stretch, changes.count + 1);

	if (start.kind == END_EMPTY)
		return 0;
	*last = stretch_from(start, &changes, weighted, shown);
	for (size_t next = 0; next < changes.count;)
	{
		start = changes.items[order[next].value].at;
		next = apply_changes(&changes, order, next);

		Stretch stretch = stretch_from(start, &changes, weighted, shown);

		if (stretch.count == last->count && key_compare(stretch.sum, last->sum) == 0)
			continue;
		last->span.hi = (SpanEnd){start.key, start.kind == END_OPEN ? END_CLOSED : END_OPEN};
		*++last = stretch;
	}
	return (size_t) (last - *stretches) + 1;
}

size_t
profile_stretches(const PartSet *set, const Probe *probe, Stretch **stretches)
{
	return cut_span(set, probe, WATCH_TOTALS, stretches);
}

size_t
profile_cover(const PartSet *set, const Probe *probe, Stretch **stretches)
{
	size_t count = cut_span(set, probe, WATCH_COVER, stretches);
	size_t kept = 0;

	for (size_t i = 0; i < count; i++)
		if ((*stretches)[i].count > 0)
			(*stretches)[kept++] = (*stretches)[i];
	return kept;
}

/* Maxima do not add up, so a depth profile's peak serves only if one part has all matches. */
static bool
look_up_peak(const PartSet *set, const Probe *probe, uint64_t *peak)
{
	const GeoIndex *only = NULL;
	Search search;
	Slice slice;

	*peak = 0;
	FOR_EACH_PART (part, set)
		if (set->count == 1 || answer_any(part->index, probe))
		{
			if (only)
				return false;
			only = part->index;
		}
	if (!only)
		return true;
	search_begin(&search, &only->pieces, GOAL_COUNT);
	if (!route_locate_overlap(only, probe, &search))
		return true;

	const AxisIndex *axis_index = find_depth_profile(only, &search, &slice);

	if (axis_index)
		*peak = depth_profile_peak(axis_index->depths, &axis_index->endpoints, slice, &search);
	return axis_index != NULL;
}

uint64_t
profile_peak(const PartSet *set, const Probe *probe)
{
	Changes changes = begin_changes(set, probe);
	uint64_t peak;

	if (look_up_peak(set, &changes.probe, &peak))
		return peak;

	Pair *order = collect_changes(&changes, set, WATCH_TOTALS);

	peak = changes.totals.rows;
	for (size_t next = 0; next < changes.count;)
	{
		next = apply_changes(&changes, order, next);
		peak = GREATER(peak, changes.totals.rows);
	}
	return peak;
}
