#include "index/query/part_set.h"

uint64_t
parts_count(const PartSet *set, const Probe *probe)
{
	uint64_t count = 0;

	FOR_EACH_PART (part, set)
		count += answer_count(part->index, probe) * (uint64_t) part_sign(part);
	return count;
}

static bool
any_matches(const PartSet *set, const Probe *probe, bool removed)
{
	FOR_EACH_PART (part, set)
		if (part->removed == removed && answer_any(part->index, probe))
			return true;
	return false;
}

bool
parts_lose_matches(const PartSet *set, const Probe *probe)
{
	return any_matches(set, probe, true);
}

bool
parts_any(const PartSet *set, const Probe *probe)
{
	return parts_lose_matches(set, probe) ? parts_count(set, probe) > 0
										  : any_matches(set, probe, false);
}

static inline RowId
id_at(const IdList *ids, bool uuids, size_t position)
{
	return (RowId){uuids ? ids->high[position] : 0, ids->low[position]};
}

/* One for one.  Rows with one id are alike in an answer, whatever their items. */
static void
subtract_ids(IdList *ids, const IdList *removed, bool uuids)
{
	Pair *own = order_wide_keys(uuids ? ids->high : NULL, ids->low, ids->count);
	Pair *others = order_wide_keys(uuids ? removed->high : NULL, removed->low, removed->count);
	bool *gone = NEW_ZEROED(bool, ids->count);
	size_t kept = 0;

	for (size_t i = 0, j = 0; i < ids->count && j < removed->count;)
	{
		int order =
			row_id_compare(id_at(ids, uuids, own[i].value), id_at(removed, uuids, others[j].value));

		gone[own[i].value] = order == 0;
		i += order <= 0;
		j += order >= 0;
	}
	for (size_t i = 0; i < ids->count; i++)
	{
		ids->low[kept] = ids->low[i];
		if (uuids)
			ids->high[kept] = ids->high[i];
		kept += !gone[i];
	}
	ids->count = kept;
}

void
parts_ids(const PartSet *set, const Probe *probe, IdList *ids)
{
	IdList removed = {0};

	ids->count = 0;
	FOR_EACH_PART (part, set)
		answer_ids(part->index, probe, part->removed ? &removed : ids);
	if (removed.count > 0)
		subtract_ids(ids, &removed, parts_type(set)->uuid_ids);
}

Key
parts_sum(const PartSet *set, const Probe *probe)
{
	Sum total = answer_sum(set->parts[0].index, probe);

	for (int i = 1; i < set->count; i++)
	{
		Sum sum = answer_sum(set->parts[i].index, probe);

		sum_add_sum(&total, &sum, part_sign(&set->parts[i]));
	}
	return sum_total(&total);
}

/* The rows from some parts, sorted.  A row's pair has 1 as its key if it is a removed one. */
typedef struct Ranking
{
	Direction direction;
	RankedRow *rows;
	Pair *order;
	size_t count;
	const RankedRow *horizon; /* the first row at which some part was cut off */
} Ranking;

static int
compare_ranked(const void *context, uint32_t a, uint32_t b)
{
	const Ranking *ranking = context;

	return ranked_row_compare(&ranking->rows[a], &ranking->rows[b], ranking->direction);
}

static Ranking
rank_parts(const PartSet *set, const Probe *probe, Direction direction, uint64_t depth)
{
	Ranking ranking = {.direction = direction};
	size_t row_capacity = 0;
	size_t order_capacity = 0;

	FOR_EACH_PART (part, set)
	{
		RankedRow *rows;
		size_t count = answer_top(part->index, probe, direction, depth, &rows);

		RESERVE(ranking.rows, row_capacity, ranking.count + count);
		RESERVE(ranking.order, order_capacity, ranking.count + count);
		for (size_t i = 0; i < count; i++, ranking.count++)
		{
			ranking.rows[ranking.count] = rows[i];
			ranking.order[ranking.count] = (Pair){part->removed, (uint32_t) ranking.count};
		}
		if (count == depth &&
			(!ranking.horizon ||
			 ranked_row_compare(&rows[count - 1], ranking.horizon, direction) < 0))
			ranking.horizon = &rows[count - 1];
	}
	sort_pairs_by(ranking.order, ranking.count, compare_ranked, &ranking);
	return ranking;
}

/* Before the horizon no part was cut off, so the rows that no removed one cancels are final. */
static size_t
surviving_rows(const Ranking *ranking, uint64_t limit, RankedRow *survivors)
{
	size_t count = 0;

	for (size_t from = 0, to; from < ranking->count; from = to)
	{
		const RankedRow *row = &ranking->rows[ranking->order[from].value];
		int64_t copies = 0;

		if (ranking->horizon && ranked_row_compare(row, ranking->horizon, ranking->direction) >= 0)
			break;
		for (to = from; to < ranking->count && compare_ranked(ranking, ranking->order[from].value,
															  ranking->order[to].value) == 0;
			 to++)
			copies += ranking->order[to].key ? -1 : 1;
		for (; copies > 0 && count < limit; copies--)
			survivors[count++] = *row;
	}
	return count;
}

size_t
parts_top(const PartSet *set, const Probe *probe, Direction direction, uint64_t limit,
		  RankedRow **rows)
{
	if (set->count == 1)
		return answer_top(set->parts[0].index, probe, direction, limit, rows);

	/* No part holds as many as 2^32 rows, so the depth ends up past them all. */
	for (uint64_t depth = LESSER(limit, UINT32_MAX) + 1;; depth *= 4)
	{
		Ranking ranking = rank_parts(set, probe, direction, depth);

		*rows = NEW_ARRAY(RankedRow, LESSER(limit, ranking.count));

		size_t count = surviving_rows(&ranking, limit, *rows);

		if (count == limit || !ranking.horizon)
			return count;
	}
}

/* No removed part has a match, so the best of the others stands. */
static bool
best_of_added(const PartSet *set, const Probe *probe, Direction direction, RankedRow *best)
{
	bool found = false;

	FOR_EACH_PART (part, set)
	{
		RankedRow row;

		if (part->removed || !answer_best(part->index, probe, direction, &row.id, &row.weight))
			continue;
		if (!found || ranked_row_compare(&row, best, direction) < 0)
			*best = row;
		found = true;
	}
	return found;
}

bool
parts_best(const PartSet *set, const Probe *probe, Direction direction, RowId *id, Key *weight)
{
	if (set->count == 1)
		return answer_best(set->parts[0].index, probe, direction, id, weight);

	RankedRow row;
	RankedRow *best = &row;

	if (parts_lose_matches(set, probe) ? parts_top(set, probe, direction, 1, &best) == 0
									   : !best_of_added(set, probe, direction, best))
		return false;
	*id = best->id;
	if (weight)
		*weight = best->weight;
	return true;
}

Explanation
parts_explain(const PartSet *set, const Probe *probe)
{
	Explanation total = {0};
	uint64_t most_steps = 0;

	FOR_EACH_PART (part, set)
	{
		Explanation one = answer_explain(part->index, probe);

		if (!total.structure || one.steps > most_steps)
			total.structure = one.structure;
		most_steps = GREATER(most_steps, one.steps);
		total.matches += one.matches * (uint64_t) part_sign(part);
		total.steps += one.steps;
		total.bytes_read += one.bytes_read;
	}
	return total;
}

uint32_t
parts_weight_scale(const PartSet *set)
{
	uint32_t scale = 0;

	FOR_EACH_PART (part, set)
		scale = GREATER(scale, part->index->weight_scale);
	return scale;
}

Builder *
parts_gather(const PartSet *set)
{
	Structure structure = set->parts[0].index->structure;
	Builder *added = builder_create(parts_type(set), structure);
	Builder *removed = builder_create(parts_type(set), structure);

	FOR_EACH_PART (part, set)
		builder_add_index(part->removed ? removed : added, part->index);
	builder_subtract(added, removed);
	return added;
}
