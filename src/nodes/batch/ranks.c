#include "postgres.h"

#include "miscadmin.h"

#include "nodes/batch/ranks.h"

#define ST_SORT sort_values
#define ST_ELEMENT_TYPE Datum
#define ST_COMPARE(a, b, support) ApplySortComparator(*(a), false, *(b), false, support)
#define ST_COMPARE_ARG_TYPE SortSupportData
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* The members stand in for their hull. */
static Span *
spans_on_axis(const KeyLayout *layout, RowKeys *keys, int axis, uint32 *count)
{
	bool has_members = axis == layout->member_axis && keys->member_count > 0;

	*count = has_members ? keys->member_count : 1;
	return has_members ? keys->members : &keys->spans[axis];
}

static Datum *
collect_values(const RowFormat *format, const RowBuffer *rows, int axis, size_t *count)
{
	size_t capacity = rows->count + 1;
	Datum *values = NEW_ARRAY(Datum, capacity);
	int end_count = format->layout->axes[axis].holds_values ? 1 : 2;

	*count = 0;
	FOR_EACH_ROW (row, rows)
	{
		RowKeys keys;
		uint32 span_count;

		CHECK_FOR_INTERRUPTS();
		row_unpack_keys(format, row, &keys);

		const Span *spans = spans_on_axis(format->layout, &keys, axis, &span_count);

		RESERVE(values, capacity, *count + 2 * (size_t) span_count);
		for (uint32 i = 0; i < span_count; i++)
			for (int end = 0; end < end_count; end++)
				if (end_has_key(span_end(&spans[i], end)->kind))
					values[(*count)++] = value_in_key(span_end(&spans[i], end)->key);
		if (keys.member_count > 0)
			host_free(keys.members);
	}
	return values;
}

Ranks
ranks_build(const RowFormat *format, const RowBuffer *rows)
{
	Ranks ranks = {0};

	for (int axis = 0; axis < format->layout->axis_count; axis++)
	{
		RankedOrder *order = format->layout->axes[axis].order;
		size_t count;
		uint32 distinct = 0;

		if (order == NULL)
			continue;

		Datum *values = collect_values(format, rows, axis, &count);

		if (count > 0)
			sort_values(values, count, &order->among_build);
		for (size_t i = 0; i < count; i++)
		{
			CHECK_FOR_INTERRUPTS();
			if (distinct == 0 || ApplySortComparator(values[distinct - 1], false, values[i], false,
													 &order->among_build) != 0)
				values[distinct++] = values[i];
		}
		ranks.values[axis] = values;
		ranks.counts[axis] = distinct;
	}
	return ranks;
}

/* The value of rank r gets 2r + 2.  An end between two values gets the odd key between theirs. */
static void
rank_end(const Datum *values, uint32 count, RankedOrder *order, JoinSide side, SpanEnd *end)
{
	uint32 below = 0;

	for (uint32 above = count; below < above;)
	{
		uint32 middle = below + (above - below) / 2;
		Key known = {.head = values[middle]};
		int sign = side == BUILD_SIDE ? compare_build_keys(order, known, end->key)
									  : compare_with_probe_key(order, known, end->key);

		if (sign == 0)
		{
			end->key = (Key){.head = 2 * (uint64) middle + 2};
			return;
		}
		if (sign < 0)
			below = middle + 1;
		else
			above = middle;
	}
	*end = (SpanEnd){{.head = 2 * (uint64) below + 1}, END_CLOSED};
}

void
ranks_apply(const Ranks *ranks, const KeyLayout *layout, JoinSide side, RowKeys *keys)
{
	for (int axis = 0; axis < layout->axis_count; axis++)
	{
		RankedOrder *order = layout->axes[axis].order;
		uint32 span_count;
		Span *spans = spans_on_axis(layout, keys, axis, &span_count);

		for (uint32 i = 0; order && i < span_count; i++)
			for (int end = LOWER_END; end <= UPPER_END; end++)
				if (end_has_key(span_end(&spans[i], end)->kind))
					rank_end(ranks->values[axis], ranks->counts[axis], order, side,
							 span_end(&spans[i], end));
	}
}
