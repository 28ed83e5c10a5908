#include "index/query/answers.h"

#include "index/query/compound.h"

uint64_t
answer_count(const GeoIndex *index, const Probe *probe)
{
	Search search;

	search_begin(&search, &index->pieces, GOAL_COUNT);
	route_query(index, probe, &search);
	return search.count;
}

bool
answer_any(const GeoIndex *index, const Probe *probe)
{
	Search search;

	search_begin(&search, &index->pieces, GOAL_COUNT);
	search.enough = 1;
	route_query(index, probe, &search);
	return search.count > 0;
}

/* Stores one half of each match's id, in the order singles, then runs. */
static inline void
copy_ids(const Search *search, const Column *column, uint64_t flip, uint64_t *target)
{
	for (size_t i = 0; i < search->single_count; i++)
		*target++ = column_get64(column, search->singles[i]) ^ flip;
	for (const Run *run = search->runs; run < search->runs + search->run_count; run++)
		for (uint32_t position = run->slice.from; position < run->slice.to; position++)
			*target++ = column_get64(column, piece_list_get(run->list, position)) ^ flip;
}

const char *
answer_ids(const GeoIndex *index, const Probe *probe, IdList *ids)
{
	Search search;

	search_begin(&search, &index->pieces, GOAL_LIST);
	search.wanted = &index->id_low;
	route_query(index, probe, &search);
	if (search.count == 0)
		return search.structure;
	search_check_count(&search);

	RESERVE(ids->low, ids->low_capacity, ids->count + search.count);
	copy_ids(&search, &index->id_low, index->type.uuid_ids ? 0 : SIGN_BIT, ids->low + ids->count);
	if (index->type.uuid_ids)
	{
		RESERVE(ids->high, ids->high_capacity, ids->count + search.count);
		copy_ids(&search, &index->id_high, 0, ids->high + ids->count);
	}
	ids->count += search.count;
	return search.structure;
}

void
answer_mark_rows(const GeoIndex *index, const Probe *probe, bool *marks)
{
	Search search;

	search_begin(&search, &index->pieces, GOAL_LIST);
	route_query(index, probe, &search);
	search_flatten(&search);
	for (size_t i = 0; i < search.single_count; i++)
	{
		uint32_t row = index_piece_row(index, search.singles[i]);

		if (row >= index->row_count)
			fail_damaged("A piece belongs to no row");
		marks[row] = true;
	}
}

Sum
answer_sum(const GeoIndex *index, const Probe *probe)
{
	const Weights *weights = index->pieces.weights;
	Sum sum = sum_create(weights->lanes);
	Search search;

	search_begin(&search, &index->pieces, GOAL_SUM);
	route_query(index, probe, &search);
	sum.rows = search.single_count;
	for (size_t i = 0; i < search.single_count; i++)
		weights_add(weights, search.singles[i], 1, &sum);
	for (const Run *run = search.runs; run < search.runs + search.run_count; run++)
		piece_list_sum(run->list, weights, run->slice, run->sign, &sum);
	return sum;
}
