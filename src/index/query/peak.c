/*
 * Peaks of counts and of sums.
 *
 * Maxima do not add up over parts.  But between two changes of the small parts,
 * those only shift the largest part's profile, whose peak there is looked up.
 * That costs O(log n) for each item that the small parts have in the span.
 */
#include "index/query/changes.h"
#include "index/query/profile.h"
#include "index/query/route.h"

/* Looking a peak up for each end of an item costs about as much as walking past this many. */
#define LOOKUP_COST 8

/* The part in which peaks are looked up, if there is one. */
typedef struct LargePart
{
	const IndexPart *part;
	const AxisIndex *axis_index;
	Slice group;
	Search search;
} LargePart;

static bool
locate_part(const IndexPart *part, const Probe *probe, Search *search)
{
	search_begin(search, &part->index->pieces, GOAL_COUNT);
	return route_locate_overlap(part->index, probe, search);
}

/* The added part that has nearly all the pieces in the span, or NULL. */
static const IndexPart *
dominant_part(const PartSet *set, const Probe *probe)
{
	const IndexPart *largest = NULL;
	uint64_t most = 0;
	uint64_t total = 0;

	FOR_EACH_PART (part, set)
	{
		Search search;

		if (!locate_part(part, probe, &search))
			continue;
		route_pieces(part->index, &search);
		total += search.count;
		if (!part->removed && search.count > most)
		{
			largest = part;
			most = search.count;
		}
	}
	return (total - most) * LOOKUP_COST <= most ? largest : NULL;
}

static void
choose_large_part(LargePart *large, const PartSet *set, const Probe *probe, bool for_sums)
{
	const IndexPart *part = set->count == 1 ? set->parts : dominant_part(set, probe);

	large->axis_index = part && locate_part(part, probe, &large->search)
							? route_axis_index(part->index, &large->search, &large->group)
							: NULL;
	large->part = large->axis_index && large->axis_index->depths &&
						  (!for_sums || large->axis_index->peak_sums)
					  ? part
					  : NULL;
}

/* False if the large part has nothing over the stretch. */
static bool
locate_stretch(LargePart *large, const Changes *changes)
{
	if (!large->part || changes->count == 0)
		return large->part != NULL;

	Probe probe = changes->probe;

	host_poll();
	probe.spans[changes->axis] = changes->stretch;
	return locate_part(large->part, &probe, &large->search);
}

uint64_t
profile_peak(const PartSet *set, const Probe *probe)
{
	Changes changes = changes_begin(set, probe);
	uint64_t peak = 0;
	LargePart large;

	choose_large_part(&large, set, &changes.probe, false);
	changes_collect(&changes, set, large.part, WATCH_TOTALS);
	do
	{
		uint64_t depth = changes.totals.rows;

		if (locate_stretch(&large, &changes))
			depth += depth_profile_peak(large.axis_index->depths, &large.axis_index->endpoints,
										large.group, &large.search);
		peak = GREATER(peak, depth);
	} while (changes_advance(&changes));
	return peak;
}

static void
keep_higher(Key *highest, Key sum)
{
	bool higher = weight_is_higher(sum, *highest);

	key_free(higher ? *highest : sum);
	if (higher)
		*highest = sum;
}

static bool
is_finite_from_zero(DecimalClass class)
{
	return class == DECIMAL_ZERO || class == DECIMAL_POSITIVE;
}

/*
 * False if the large part's peaks do not settle it.  Where that part has no weight it
 * adds 0, which is more than a negative peak, though it ranks lower.  An infinity
 * that is added to its opposite makes NaN, the highest of all.  And a peak whose
 * weights have all been removed may hide a negative sum.
 */
static bool
find_peak_sum(const PartSet *set, Changes changes, LargePart *large, Key *peak)
{
	bool may_hide_negative = false;

	*peak = NULL_WEIGHT;
	changes_collect(&changes, set, large->part, WATCH_TOTALS);
	do
	{
		if (!locate_stretch(large, &changes))
		{
			keep_higher(peak, sum_total(&changes.totals));
			continue;
		}

		const AxisIndex *sorted = large->axis_index;
		Sum sum = peak_sums_find(sorted->peak_sums, sorted->depths, &sorted->endpoints,
								 large->group, &large->search);
		DecimalClass own = sum_class(&sum);

		sum_add_sum(&sum, &changes.totals, 1);
		if (own != DECIMAL_NULL && !sum_is_zero(&changes.totals))
		{
			if (!is_finite_from_zero(own) || sum_class(&sum) == DECIMAL_INFINITY)
				return false;
			may_hide_negative |= sum_class(&sum) == DECIMAL_NULL;
		}
		keep_higher(peak, sum_total(&sum));
		host_free(sum.lanes);
	} while (changes_advance(&changes));
	return !may_hide_negative || is_finite_from_zero(decimal_class(*peak));
}

Key
profile_peak_sum(const PartSet *set, const Probe *probe)
{
	Changes changes = changes_begin(set, probe);
	LargePart large;
	Key peak;

	choose_large_part(&large, set, &changes.probe, true);
	if (!find_peak_sum(set, changes, &large, &peak))
	{
		large.part = NULL;
		find_peak_sum(set, changes_begin(set, probe), &large, &peak);
	}
	return peak;
}
