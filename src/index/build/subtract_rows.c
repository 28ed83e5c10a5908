#include "index/build/subtract_rows.h"

#include "core/base/sort.h"

/* A row is known by its first record. */
typedef struct SortedRows
{
	Pair *rows;
	uint32_t count;
	bool *subtracted;
} SortedRows;

static inline bool
row_goes_on(const Records *records, uint32_t record)
{
	return record < records->count && !record_starts_row(records, record);
}

static int
compare_rows(const Records *a, uint32_t in_a, const Records *b, uint32_t in_b)
{
	int order;

	do
		order = records_compare(a, in_a++, b, in_b++);
	while (order == 0 && row_goes_on(a, in_a) && row_goes_on(b, in_b));
	return order ? order : row_goes_on(a, in_a) - row_goes_on(b, in_b);
}

static int
compare_own_rows(const void *records, uint32_t a, uint32_t b)
{
	return compare_rows(records, a, records, b);
}

static SortedRows
sort_rows(const Records *records)
{
	SortedRows sorted = {NEW_ARRAY(Pair, records->count), 0, NEW_ZEROED(bool, records->count)};

	for (uint32_t record = 0; record < records->count; record++)
		if (record_starts_row(records, record))
		{
			RowId id = record_id(records, record);

			sorted.rows[sorted.count++] =
				(Pair){records->type->uuid_ids ? id.high : id.low, record};
		}
	sort_pairs(sorted.rows, sorted.count, NULL);
	sort_pairs_by(sorted.rows, sorted.count, compare_own_rows, records);
	return sorted;
}

static void
drop_subtracted(Records *records, SortedRows *sorted)
{
	uint32_t kept = 0;
	bool dropping = false;

	for (uint32_t record = 0; record < records->count; record++)
	{
		if (record_starts_row(records, record))
			dropping = sorted->subtracted[record];
		if (!dropping)
			memmove(record_words(records, kept++), record_words(records, record),
					records->width * sizeof(uint64_t));
	}
	records->count = kept;
	host_free(sorted->rows);
	host_free(sorted->subtracted);
}

uint32_t
records_subtract(Records *a, Records *b)
{
	if (a->count == 0 || b->count == 0)
		return 0;

	SortedRows first = sort_rows(a);
	SortedRows second = sort_rows(b);
	uint32_t common = 0;

	for (uint32_t i = 0, j = 0; i < first.count && j < second.count;)
	{
		int order = compare_rows(a, first.rows[i].value, b, second.rows[j].value);

		poll_sometimes((size_t) i + j - common);
		if (order == 0)
		{
			first.subtracted[first.rows[i].value] = second.subtracted[second.rows[j].value] = true;
			common++;
		}
		i += order <= 0;
		j += order >= 0;
	}
	drop_subtracted(a, &first);
	drop_subtracted(b, &second);
	return common;
}
