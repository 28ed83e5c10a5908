#include "index/query/multipiece_rows.h"

#define ROW_SHIFT 32

/* The listed pieces by row, and within it by their cells in a column if there is one. */
typedef struct ByRow
{
	Pair *pairs;
	size_t count;
	Pair few[64];
} ByRow;

static void
sort_by_row(ByRow *sorted, const GeoIndex *index, const Column *cells, Search *search)
{
	search_flatten(search);
	sorted->count = search->single_count;
	sorted->pairs =
		sorted->count <= COUNT_OF(sorted->few) ? sorted->few : NEW_ARRAY(Pair, sorted->count);
	for (size_t i = 0; i < sorted->count; i++)
	{
		uint32_t piece = search->singles[i];
		uint64_t row = index_piece_row(index, piece);

		sorted->pairs[i] = (Pair){row << ROW_SHIFT | (cells ? column_get(cells, piece) : 0), piece};
	}
	sort_pairs(sorted->pairs, sorted->count, NULL);
	search_clear(search);
}

static inline uint32_t
row_at(const ByRow *sorted, size_t position)
{
	return (uint32_t) (sorted->pairs[position].key >> ROW_SHIFT);
}

static size_t
end_of_row(const ByRow *sorted, size_t from)
{
	size_t to = from + 1;

	while (to < sorted->count && row_at(sorted, to) == row_at(sorted, from))
		to++;
	return to;
}

void
keep_one_piece_a_row(const GeoIndex *index, bool whole, Search *search)
{
	ByRow sorted;

	sort_by_row(&sorted, index, NULL, search);
	for (size_t from = 0, to; from < sorted.count; from = to)
	{
		to = end_of_row(&sorted, from);
		if (!whole ||
			to - from == slice_size(column_slice(&index->row_starts, row_at(&sorted, from))))
			search_add(search, sorted.pairs[from].value);
	}
}

void
keep_covering_rows(const GeoIndex *index, uint32_t along, Search *search)
{
	const Pieces *pieces = &index->pieces;
	ByRow sorted;

	sort_by_row(&sorted, index, &pieces->lo[along], search);
	for (size_t from = 0, to; from < sorted.count; from = to)
	{
		uint32_t reached = search->region.min[along];
		bool started = false;

		to = end_of_row(&sorted, from);
		for (size_t i = from; i < to && (uint32_t) sorted.pairs[i].key <= reached; i++)
		{
			uint32_t piece = sorted.pairs[i].value;

			if (column_get(&pieces->lo[!along], piece) != column_get(&pieces->hi[!along], piece))
				continue;

			uint32_t end = column_get(&pieces->hi[along], piece);

			started = true;
			reached = GREATER(reached, end);
		}
		if (started && reached >= search->region.max[along])
			search_add(search, sorted.pairs[from].value);
	}
}
