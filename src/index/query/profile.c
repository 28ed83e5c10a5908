#include "index/query/profile.h"

#include "index/query/changes.h"

static Stretch
current_stretch(const Changes *changes, bool weighted, Watch shown)
{
	return (Stretch){changes->stretch,
					 shown == WATCH_COVER ? changes->totals.rows > 0 : changes->totals.rows,
					 weighted && shown == WATCH_TOTALS ? sum_total(&changes->totals) : NULL_WEIGHT};
}

static size_t
cut_span(const PartSet *set, const Probe *probe, Watch shown, Stretch **stretches)
{
	Changes changes = changes_begin(set, probe);
	bool weighted = parts_type(set)->weight != WEIGHT_NONE;

	/* Where a part's cover ends says nothing once rows are taken out of it. */
	changes_collect(&changes, set, NULL,
					parts_lose_matches(set, &changes.probe) ? WATCH_TOTALS : shown);

	Stretch *last = *stretches = NEW_ARRAY(Stretch, changes.count + 1);

	if (changes.stretch.lo.kind == END_EMPTY)
		return 0;
	*last = current_stretch(&changes, weighted, shown);
	while (changes_advance(&changes))
	{
		Stretch stretch = current_stretch(&changes, weighted, shown);

		if (stretch.count == last->count && key_compare(stretch.sum, last->sum) == 0)
			last->span.hi = stretch.span.hi;
		else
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
