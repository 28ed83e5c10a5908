#include "index/query/nearest.h"

#include "core/geometry/distance.h"

#define FIRST_BATCH 12

static void
search_part(const GeoIndex *index, Neighbours *found)
{
	if (found->metric->measure == MEASURE_PLANE)
		find_nearest_in_plane(index, found);
	else
		find_nearest_on_line(index, found);
}

/* Gathers the nearest rows of each part.  Returns the first at which one was cut off, if any. */
static const Neighbour *
gather_parts(const PartSet *set, Neighbours *all)
{
	const Neighbour *horizon = NULL;

	FOR_EACH_PART (part, set)
	{
		Neighbours found = *all;

		found.rows = NULL;
		found.count = found.capacity = 0;
		if (horizon)
			found.reach = fmin(found.reach, distance_ceiling(horizon->distance));
		search_part(part->index, &found);
		RESERVE(all->rows, all->capacity, all->count + found.count);
		for (size_t i = 0; i < found.count; i++)
		{
			found.rows[i].removed = part->removed;
			all->rows[all->count++] = found.rows[i];
		}
		if (found.count == found.limit &&
			(!horizon || neighbours_compare(all, &found.rows[found.count - 1], horizon) < 0))
			horizon = &found.rows[found.count - 1];
	}
	return horizon;
}

/* Before the horizon no part was cut off, so the rows that no removed one cancels are final. */
static size_t
surviving_rows(const Neighbours *all, const Neighbour *horizon, uint64_t limit,
			   Neighbour *survivors)
{
	Pair *order = neighbours_order(all);
	size_t count = 0;

	for (size_t from = 0, to; from < all->count && count < limit; from = to)
	{
		const Neighbour *row = &all->rows[order[from].value];
		int64_t copies = row->removed ? -1 : 1;

		if (horizon && neighbours_compare(all, row, horizon) >= 0)
			break;
		for (to = from + 1;
			 to < all->count && neighbours_compare(all, row, &all->rows[order[to].value]) == 0;
			 to++)
			copies += all->rows[order[to].value].removed ? -1 : 1;
		for (; copies > 0 && count < limit; copies--)
			survivors[count++] = *row;
		poll_sometimes(from);
	}
	return count;
}

static void
merge_parts(const PartSet *set, Neighbours *found)
{
	for (uint64_t depth = found->limit + 1;; depth *= 4)
	{
		Neighbours all = *found;

		all.limit = depth;

		const Neighbour *horizon = gather_parts(set, &all);
		Neighbour *survivors = NEW_ARRAY(Neighbour, LESSER(found->limit, all.count));
		size_t count = surviving_rows(&all, horizon, found->limit, survivors);

		if (count == found->limit || !horizon || horizon->distance > distance_ceiling(found->reach))
		{
			found->rows = survivors;
			found->count = count;
			return;
		}
	}
}

size_t
parts_nearest(const PartSet *set, const Probe *probe, const Metric *metric, uint64_t limit,
			  double reach, Neighbour **rows)
{
	/* The slack lets in all rows that could tie with one within reach. */
	Neighbours found = {metric, probe, {0, 0}, LESSER(limit, UINT32_MAX), distance_ceiling(reach)};
	size_t count = 0;

	*rows = NULL;
	if (limit == 0 || reach < 0)
		return 0;
	for (uint32_t side = 0; side < 2 && metric->measure == MEASURE_PLANE; side++)
		found.point[side] = key_to_double(probe->spans[metric->axis + side].lo.key);
	if (set->count == 1)
		search_part(set->parts[0].index, &found);
	else
		merge_parts(set, &found);

	for (Neighbour *row = found.rows; count < found.count; row++, count++)
	{
		if (count > 0 &&
			(row->distance < row[-1].distance || distances_compare(&found, row - 1, row) == 0))
			row->distance = row[-1].distance;
		if (!isnan(reach) && !(row->distance <= reach))
			break;
	}
	*rows = found.rows;
	return count;
}

const Neighbour *
nearest_next(NearestCursor *cursor)
{
	if (cursor->position == cursor->asked)
	{
		if (cursor->rows)
			host_free(cursor->rows);
		cursor->asked = GREATER(FIRST_BATCH, 4 * cursor->asked);
		cursor->count = parts_nearest(cursor->set, cursor->probe, cursor->metric, cursor->asked,
									  NAN, &cursor->rows);
	}
	return cursor->position < cursor->count ? &cursor->rows[cursor->position++] : NULL;
}
