#include "postgres.h"

#include "utils/date.h"

#include "pg/types/network_key.h"
#include "pg/types/spans.h"

/*
 * Moves to the next key or the one before; false if there is none.  All integers
 * count as bigints, so that they can be asked with a range of any width.
 */
static inline bool
key_step(const KeyType *type, Key *key, int step)
{
	Assert(step == 1 || step == -1);
	if (type->family == FAMILY_NETWORK)
		return address_step(key, step);

	int64 number = key_to_int(*key);

	if (number == (step > 0 ? PG_INT64_MAX : PG_INT64_MIN))
		return false;
	if (type->family == FAMILY_DATE)
	{
		if (number == (step > 0 ? type->greatest : DATEVAL_NOEND))
		{
			*key = key_from_int(step > 0 ? DATEVAL_NOEND : type->greatest);
			return true;
		}
		if (number == DATEVAL_NOBEGIN || number == DATEVAL_NOEND)
			return false;
	}
	*key = key_from_int(number + step);
	return true;
}

static inline void
change_end(const KeyType *type, SpanEnd *end, EndKind from, EndKind to, int step)
{
	if (end->kind == from && key_step(type, &end->key, step))
		end->kind = to;
}

/* Negative if "a" lies further out.  The direction is -1 for lower ends and 1 for upper ones. */
static int
compare_outwards(SpanEnd a, SpanEnd b, int direction)
{
	if (!end_has_key(a.kind) || !end_has_key(b.kind))
		return end_has_key(a.kind) - end_has_key(b.kind);

	int order = key_compare(a.key, b.key);

	return order ? -direction * COMPARE(order, 0) : (a.kind == END_OPEN) - (b.kind == END_OPEN);
}

int
lower_end_compare(SpanEnd a, SpanEnd b)
{
	return compare_outwards(a, b, -1);
}

Span
span_hull(Span a, Span b)
{
	if (a.lo.kind == END_EMPTY || b.lo.kind == END_EMPTY)
		return a.lo.kind == END_EMPTY ? b : a;
	return (Span){compare_outwards(a.lo, b.lo, -1) < 0 ? a.lo : b.lo,
				  compare_outwards(a.hi, b.hi, 1) < 0 ? a.hi : b.hi};
}

void
span_settle(Span *span)
{
	if (!end_has_key(span->lo.kind) || !end_has_key(span->hi.kind))
		return;

	int order = key_compare(span->lo.key, span->hi.key);

	if (order > 0 || (order == 0 && (span->lo.kind == END_OPEN || span->hi.kind == END_OPEN)))
		*span = EMPTY_SPAN;
}

void
span_make_half_open(const KeyType *type, Span *span)
{
	change_end(type, &span->lo, END_OPEN, END_CLOSED, 1);
	change_end(type, &span->hi, END_CLOSED, END_OPEN, 1);
	span_settle(span);
}

void
span_make_closed(const KeyType *type, Span *span)
{
	change_end(type, &span->lo, END_OPEN, END_CLOSED, 1);
	change_end(type, &span->hi, END_OPEN, END_CLOSED, -1);
	span_settle(span);
}
