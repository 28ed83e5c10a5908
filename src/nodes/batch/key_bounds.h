/*
 * The least and the greatest keys of some rows of the build side, which tell
 * whether a probe can have a match among them.
 */
#ifndef GEOMQ_KEY_BOUNDS_H
#define GEOMQ_KEY_BOUNDS_H

#include "nodes/conditions/row_keys.h"

/* Starts zeroed. */
typedef struct KeyBounds
{
	bool has_rows;
	Span label;
	Span spans[MAX_AXES];
} KeyBounds;

/* Tails are copied into the given context. */
extern void key_bounds_add(KeyBounds *bounds, const KeyLayout *layout, const RowKeys *keys,
						   MemoryContext context);
extern Key key_copy(Key key, MemoryContext context);

static inline bool
span_reaches(const Span *bounds, RankedOrder *order, const SpanEnd *from, const SpanEnd *to)
{
	return (!end_has_key(to->kind) || !end_has_key(bounds->lo.kind) ||
			compare_with_probe_key(order, bounds->lo.key, to->key) <= 0) &&
		   (!end_has_key(from->kind) || !end_has_key(bounds->hi.kind) ||
			compare_with_probe_key(order, bounds->hi.key, from->key) >= 0);
}

static inline bool
key_bounds_may_match(const KeyBounds *bounds, const KeyLayout *layout, const RowKeys *probe)
{
	bool is_inside_out = layout->relation == RELATION_CONTAINS;

	if (!bounds->has_rows ||
		(layout->has_label && (key_compare(probe->label, bounds->label.lo.key) < 0 ||
							   key_compare(probe->label, bounds->label.hi.key) > 0)))
		return false;
	for (int axis = 0; axis < layout->axis_count; axis++)
		if (!span_reaches(&bounds->spans[axis], layout->axes[axis].order,
						  span_end(&probe->spans[axis], is_inside_out),
						  span_end(&probe->spans[axis], !is_inside_out)))
			return false;
	return true;
}

/*
 * For a series of bounds, the greatest end so far: that of the label if there is one, or else
 * of the first axis.  Heads are enough to skip those that a probe starts after.  Starts zeroed.
 */
typedef struct Reaches
{
	uint64 *heads;
	size_t count;
	size_t capacity;
} Reaches;

extern void reaches_add(Reaches *reaches, const KeyBounds *bounds, const KeyLayout *layout);

/* A place in the series before which the probe has no match. */
static inline int
reaches_find(const Reaches *reaches, const KeyLayout *layout, const RowKeys *probe)
{
	const SpanEnd *end = span_end(&probe->spans[0], layout->relation == RELATION_CONTAINS);
	size_t first = 0;

	if (reaches->count < 2 ||
		(!layout->has_label && (!end_has_key(end->kind) || layout->axes[0].order)))
		return 0;

	uint64 start = layout->has_label ? probe->label.head : end->key.head;

	for (size_t count = reaches->count; count > 1; count -= count / 2)
		first += (reaches->heads[first + count / 2 - 1] < start) * (count / 2);
	return (int) first;
}

/* Whether later partitions cannot match either.  On one axis, they are in order of label and start.
 */
static inline bool
key_bounds_are_past(const KeyBounds *bounds, const KeyLayout *layout, const RowKeys *probe)
{
	const SpanEnd *start = &bounds->spans[0].lo;
	const SpanEnd *reach = &probe->spans[0].hi;

	if (!bounds->has_rows || layout->axis_count > 1)
		return false;
	if (layout->has_label)
		return key_compare(bounds->label.lo.key, probe->label) > 0;
	return end_has_key(start->kind) && end_has_key(reach->kind) &&
		   compare_with_probe_key(layout->axes[0].order, start->key, reach->key) > 0;
}

#endif
