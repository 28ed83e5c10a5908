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

#endif
