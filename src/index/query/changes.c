#include "index/query/changes.h"

#include "index/query/route.h"

Changes
changes_begin(const PartSet *set, const Probe *probe)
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

/* The stretch runs up to the next change. */
static void
end_stretch(Changes *changes)
{
	changes->stretch.hi = changes->probe.spans[changes->axis].hi;
	if (changes->next == changes->count)
		return;

	SpanEnd next = changes->items[changes->order[changes->next].value].at;

	changes->stretch.hi = (SpanEnd){next.key, next.kind == END_OPEN ? END_CLOSED : END_OPEN};
}

void
changes_collect(Changes *changes, const PartSet *set, const IndexPart *omitted, Watch watch)
{
	FOR_EACH_PART (part, set)
	{
		Search search;
		Slice slice;

		search_begin(&search, &part->index->pieces, GOAL_LIST);
		if (part == omitted || !route_locate_overlap(part->index, &changes->probe, &search))
			continue;
		changes->part = part;
		changes->first_cell = search.region.min[changes->axis];

		const AxisIndex *axis_index = route_axis_index(part->index, &search, &slice);

		if (axis_index && axis_index->depths)
			depth_profile_walk(axis_index->depths, &axis_index->endpoints, slice, &search, watch,
							   &(ChangeSink){take_change, changes});
		else
			visit_changes(changes, &search, watch);
	}

	changes->order = NEW_ARRAY(Pair, changes->count);
	for (size_t i = 0; i < changes->count; i++)
		changes->order[i] = (Pair){changes->items[i].at.key.head, (uint32_t) i};
	sort_pairs(changes->order, changes->count, NULL);
	sort_pairs_by(changes->order, changes->count, compare_changes, changes->items);
	changes->stretch.lo = changes->probe.spans[changes->axis].lo;
	end_stretch(changes);
}

bool
changes_advance(Changes *changes)
{
	const Pair *order = changes->order;

	if (changes->next == changes->count)
		return false;

	uint32_t first = order[changes->next].value;

	do
	{
		poll_sometimes(changes->next);
		sum_add_sum(&changes->totals, &changes->items[order[changes->next++].value].sum, 1);
	} while (changes->next < changes->count &&
			 compare_changes(changes->items, first, order[changes->next].value) == 0);
	changes->stretch.lo = changes->items[first].at;
	end_stretch(changes);
	return true;
}
