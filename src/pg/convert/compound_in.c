#include "postgres.h"

#include "core/base/sort.h"
#include "pg/convert/compound_in.h"
#include "pg/types/spans.h"

Compound *
compound_of(Probe *probe)
{
	if (probe->compound == NULL)
		probe->compound = palloc0(sizeof(Compound));
	return probe->compound;
}

void
compound_copy(Probe *probe)
{
	Compound *copy = palloc(sizeof *copy);

	*copy = *probe->compound;
	for (uint32 axis = 0; axis < MAX_AXES; axis++)
		if (copy->member_counts[axis] > 0)
			copy->members[axis] =
				memcpy(NEW_ARRAY(Span, copy->member_counts[axis]), copy->members[axis],
					   copy->member_counts[axis] * sizeof(Span));
	probe->compound = copy;
}

static int
compare_starts(const void *spans, uint32_t a, uint32_t b)
{
	return lower_end_compare(((const Span *) spans)[a].lo, ((const Span *) spans)[b].lo);
}

static bool
leaves_gap(SpanEnd end, SpanEnd start)
{
	if (!end_has_key(end.kind) || !end_has_key(start.kind))
		return false;

	int order = key_compare(end.key, start.key);

	return order < 0 || (order == 0 && end.kind == END_OPEN && start.kind == END_OPEN);
}

/* Text is in any order, and members that were apart may meet as keys of the axis. */
static void
merge_members(Span **members, uint32 *count)
{
	Pair *order = NEW_ARRAY(Pair, *count);
	Span *merged = NEW_ARRAY(Span, *count);
	uint32 filled = 0;

	for (uint32 i = 0; i < *count; i++)
		if ((*members)[i].lo.kind != END_EMPTY)
			order[filled++].value = i;
	sort_pairs_by(order, filled, compare_starts, *members);

	merged[0] = EMPTY_SPAN;
	*count = 1;
	for (uint32 i = 0; i < filled; i++)
	{
		Span next = (*members)[order[i].value];

		poll_sometimes(i);
		if (leaves_gap(merged[*count - 1].hi, next.lo))
			merged[(*count)++] = next;
		else
			merged[*count - 1] = span_hull(merged[*count - 1], next);
	}
	*members = merged;
}

void
compound_complete(Probe *probe)
{
	Compound *compound = probe->compound;

	/* A box contains a circle if it contains its bounding box, and nothing else can. */
	if (probe->relation == RELATION_CONTAINS)
		compound->circle_count = 0;

	bool is_plain = compound->circle_count == 0;

	for (uint32 axis = 0; axis < MAX_AXES; axis++)
	{
		uint32 *count = &compound->member_counts[axis];

		if (*count == 0)
			continue;
		merge_members(&compound->members[axis], count);
		probe->spans[axis] =
			(Span){compound->members[axis][0].lo, compound->members[axis][*count - 1].hi};
		is_plain &= *count == 1;
	}
	compound->relation = probe->relation;
	if (!is_plain)
		probe->relation = RELATION_COMPOUND;
}
