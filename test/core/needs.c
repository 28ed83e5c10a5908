/*
 * An index that is built for one need answers that as brute force does, under
 * RELATION_BOUNDS with the probe's ends in any order.
 */
#include <math.h>

#include "arena.h"
#include "draw.h"
#include "index/query/answers.h"
#include "index/query/nearest.h"
#include "pager.h"
#include "properties.h"

#define PROBE_COUNT 40

typedef struct Item
{
	int64_t lo[MAX_AXES];
	int64_t hi[MAX_AXES];
	int64_t weight; /* all differ, so that they can be priorities */
} Item;

typedef struct Table
{
	ItemType type;
	int64_t width;
	uint32_t count;
	Item *items;
} Table;

static Table
draw_table(uint32_t axis_count, bool weighted)
{
	Table table = {.type = {.form = ITEM_ROW,
							.weight = weighted ? WEIGHT_EXACT : WEIGHT_NONE,
							.field_count = axis_count},
				   .width = one_in(2) ? 20 : 2000,
				   .count = (uint32_t) draw(one_in(4) ? 3000 : 200)};
	uint32_t value_count = (uint32_t) draw(axis_count + 1);

	for (uint32_t axis = 0; axis < axis_count; axis++)
		table.type.fields[axis].form = axis < value_count ? FIELD_VALUE : FIELD_PAIR;
	item_type_complete(&table.type);
	table.items = NEW_ZEROED(Item, table.count);
	for (uint32_t i = 0; i < table.count; i++)
	{
		uint32_t other = (uint32_t) draw(i + 1);

		for (uint32_t axis = 0; axis < axis_count; axis++)
		{
			table.items[i].lo[axis] = table.items[i].hi[axis] = draw(table.width);
			if (axis >= value_count)
				table.items[i].hi[axis] += draw(one_in(8) ? table.width : 4);
		}
		table.items[i].weight = table.items[other].weight;
		table.items[other].weight = i;
	}
	return table;
}

static const GeoIndex *
build_for(const Table *table, int needs)
{
	Builder *builder = builder_create(&table->type, STRUCTURE_AUTO);

	builder_use_needs(builder, needs);
	for (uint32_t i = 0; i < table->count; i++)
	{
		const Item *item = &table->items[i];
		RowFacts row = {.id.low = key_from_int(i).head,
						.weight = needs == NEED_FIRST ? (Key){.head = (uint64_t) item->weight}
													  : decimal_from_int(item->weight)};
		Piece piece = {0};

		for (uint32_t axis = 0; axis < table->type.axis_count; axis++)
			piece.spans[axis] =
				span_between(key_from_int(item->lo[axis]), key_from_int(item->hi[axis]));
		builder_add(builder, &row, &piece, true);
	}
	return open_value(finish_value(builder), one_in(4));
}

static SpanEnd
draw_end(int64_t place)
{
	return (SpanEnd){key_from_int(place), one_in(8)   ? END_UNBOUNDED
										  : one_in(2) ? END_OPEN
													  : END_CLOSED};
}

static Probe
draw_probe(const Table *table)
{
	Probe probe = {.relation = RELATION_BOUNDS};

	for (uint32_t axis = 0; axis < table->type.axis_count; axis++)
	{
		int64_t start = draw(table->width + 4) - 2;

		probe.spans[axis].lo = draw_end(start);
		probe.spans[axis].hi = draw_end(start + (one_in(2) ? draw(5) - 2 : draw(table->width)));
	}
	return probe;
}

static bool
is_within_bounds(const Table *table, const Item *item, const Probe *probe)
{
	for (uint32_t axis = 0; axis < table->type.axis_count; axis++)
	{
		SpanEnd lo = probe->spans[axis].lo;
		SpanEnd hi = probe->spans[axis].hi;

		if ((lo.kind != END_UNBOUNDED &&
			 item->hi[axis] < key_to_int(lo.key) + (lo.kind == END_OPEN)) ||
			(hi.kind != END_UNBOUNDED &&
			 item->lo[axis] > key_to_int(hi.key) - (hi.kind == END_OPEN)))
			return false;
	}
	return true;
}

/* The ids are of matches, in rising order of weight, and no other match is lighter. */
static void
expect_lightest(const Table *table, const bool *matches, const IdList *ids)
{
	int64_t last = -1;
	size_t lighter = 0;

	for (size_t i = 0; i < ids->count; i++)
	{
		EXPECT(matches[ids->low[i]] && table->items[ids->low[i]].weight > last);
		last = table->items[ids->low[i]].weight;
	}
	for (uint32_t i = 0; i < table->count; i++)
		lighter += matches[i] && table->items[i].weight <= last;
	EXPECT(lighter == ids->count);
}

/* On the last axis, among all items. */
static void
check_nearest(const Table *table, const GeoIndex *index)
{
	uint32_t axis = table->type.axis_count - 1;
	int64_t place = draw(table->width + 4) - 2;
	uint64_t *order = NEW_ARRAY(uint64_t, table->count);
	Probe probe = {0};
	Neighbour *rows;

	for (uint32_t other = 0; other < axis; other++)
		probe.spans[other] = (Span){{.kind = END_UNBOUNDED}, {.kind = END_UNBOUNDED}};
	probe.spans[axis] = span_between(key_from_int(place), key_from_int(place));
	for (uint32_t i = 0; i < table->count; i++)
	{
		int64_t gap = GREATER(table->items[i].lo[axis] - place, place - table->items[i].hi[axis]);

		order[i] = (uint64_t) GREATER(gap, 0) << 32 | i;
	}
	sort_words(order, table->count, NULL);

	size_t count = parts_nearest(&(PartSet){1, &(IndexPart){index}}, &probe,
								 &(Metric){MEASURE_INTEGERS, axis, 1}, 3, NAN, &rows);

	EXPECT(count == LESSER(3, table->count));
	for (size_t i = 0; i < count; i++)
		EXPECT(rows[i].id.low == key_from_int((uint32_t) order[i]).head);
}

/* The ids are of matches, in the order of their values, and no other match comes sooner. */
static void
expect_outermost(const Table *table, const bool *matches, const IdList *ids, int64_t sign)
{
	int64_t last = INT64_MIN;
	size_t sooner = 0;

	for (size_t i = 0; i < ids->count; i++)
	{
		EXPECT(matches[ids->low[i]] && sign * table->items[ids->low[i]].lo[0] >= last);
		last = sign * table->items[ids->low[i]].lo[0];
	}
	for (uint32_t i = 0; i < table->count; i++)
		sooner += matches[i] && sign * table->items[i].lo[0] < last;
	EXPECT(sooner == 0 || sooner < ids->count);
}

static void
check_probe(const Table *table, const GeoIndex *index, int needs)
{
	Probe probe = draw_probe(table);
	bool *matches = NEW_ZEROED(bool, table->count + 1);
	uint64_t count = 0;
	int64_t sum = 0;
	uint64_t limit = one_in(2) ? 1 : 7;
	IdList some = {0};
	IdList first = {0};
	IdList all = {0};

	for (uint32_t i = 0; i < table->count; i++)
	{
		matches[i] = is_within_bounds(table, &table->items[i], &probe);
		count += matches[i];
		sum += matches[i] ? table->items[i].weight : 0;
	}
	EXPECT(answer_count(index, &probe) == count);
	answer_some_ids(index, &probe, limit, &some);
	EXPECT(some.count == LESSER(limit, count));
	for (size_t i = 0; i < some.count; i++)
		EXPECT(matches[some.low[i]] && (i == 0 || some.low[i] != some.low[i - 1]));
	if (needs == NEED_SUM && count > 0)
	{
		Sum found = answer_sum(index, &probe);

		EXPECT(found.rows == count && key_compare(sum_total(&found), decimal_from_int(sum)) == 0);
	}
	if (needs == NEED_FIRST)
	{
		answer_first_ids(index, &probe, limit, &first);
		EXPECT(first.count == LESSER(limit, count));
		expect_lightest(table, matches, &first);
	}
	else if (table->type.axis_count == 1 && table->type.fields[0].form == FIELD_VALUE)
	{
		bool greatest_first = one_in(2);

		answer_outermost_ids(index, &probe, greatest_first, limit, &first);
		EXPECT(first.count == LESSER(limit, count));
		expect_outermost(table, matches, &first, greatest_first ? -1 : 1);
	}
	check_nearest(table, index);
	answer_ids(index, &probe, &all);
	EXPECT(all.count == count);
	for (size_t i = 0; i < all.count; i++)
	{
		EXPECT(matches[all.low[i]]);
		matches[all.low[i]] = false;
	}
}

void
lean_indexes(uint64_t number)
{
	static const int all_needs[] = {0, NEED_COUNT, NEED_SUM, NEED_FIRST};
	int needs = all_needs[number % COUNT_OF(all_needs)];
	Table table = draw_table(1 + (uint32_t) draw(one_in(2) ? 2 : MAX_AXES), needs >= NEED_SUM);
	const GeoIndex *index = build_for(&table, needs);

	for (int i = 0; i < PROBE_COUNT; i++)
		check_probe(&table, index, needs);
}
