#include "postgres.h"

#include "nodes/batch/key_bounds.h"

Key
key_copy(Key key, MemoryContext context)
{
	if (key.tail_size > 0)
		key.tail = memcpy(MemoryContextAllocHuge(context, key.tail_size), key.tail, key.tail_size);
	return key;
}

static void
replace_end(SpanEnd *bound, const SpanEnd *end, MemoryContext context)
{
	if (bound->key.tail_size > 0)
		pfree((void *) bound->key.tail);
	*bound = end_has_key(end->kind) ? (SpanEnd){key_copy(end->key, context), END_CLOSED}
									: (SpanEnd){.kind = END_UNBOUNDED};
}

/* The sign says which way is outward.  An empty span counts as unbounded. */
static inline void
widen(SpanEnd *bound, const SpanEnd *end, int sign, bool is_first, RankedOrder *order,
	  MemoryContext context)
{
	if (is_first || (bound->kind != END_UNBOUNDED &&
					 (!end_has_key(end->kind) ||
					  (int64) sign * compare_build_keys(order, end->key, bound->key) > 0)))
		replace_end(bound, end, context);
}

void
key_bounds_add(KeyBounds *bounds, const KeyLayout *layout, const RowKeys *keys,
			   MemoryContext context)
{
	bool is_first = !bounds->has_rows;

	bounds->has_rows = true;
	if (layout->has_label)
	{
		SpanEnd label = {keys->label, END_CLOSED};

		widen(&bounds->label.lo, &label, -1, is_first, NULL, context);
		widen(&bounds->label.hi, &label, 1, is_first, NULL, context);
	}
	for (int axis = 0; axis < layout->axis_count; axis++)
	{
		const Span *span = &keys->spans[axis];
		RankedOrder *order = layout->axes[axis].order;

		/* What is within a probe starts there, and its far end says nothing more. */
		widen(&bounds->spans[axis].lo, &span->lo, -1, is_first, order, context);
		widen(&bounds->spans[axis].hi, layout->relation == RELATION_WITHIN ? &span->lo : &span->hi,
			  1, is_first, order, context);
	}
}

void
reaches_add(Reaches *reaches, const KeyBounds *bounds, const KeyLayout *layout)
{
	const SpanEnd *end = layout->has_label ? &bounds->label.hi : &bounds->spans[0].hi;
	uint64 own = !bounds->has_rows ? 0 : end_has_key(end->kind) ? end->key.head : PG_UINT64_MAX;
	uint64 earlier = reaches->count > 0 ? reaches->heads[reaches->count - 1] : 0;

	RESERVE(reaches->heads, reaches->capacity, reaches->count + 1);
	reaches->heads[reaches->count++] = Max(own, earlier);
}
