#include "trees/range_tree/rank_table.h"

/* The cells of an average bucket, at the least. */
#define BUCKET_SIZE 8

#define MAX_SHIFT 32

void
rank_table_build(RankTable *table, Writer *writer, const PieceGroups *groups, const uint32_t *cells)
{
	uint32_t span = 1;
	bool all_even_cells = groups->group_count == 1;

	for (uint32_t i = 0; i < groups->count; i++)
	{
		span = GREATER(span, cells[i] + 1);
		all_even_cells &= cells[i] == 2 * i + 2;
	}
	*table = (RankTable){.span = span};
	if (all_even_cells)
		return;

	uint64_t length = (uint64_t) groups->group_count * span;
	uint32_t shift = LESSER(MAX_SHIFT, bit_width(length / (groups->count / BUCKET_SIZE + 1)));
	uint32_t bucket_count = (uint32_t) (length >> shift) + 1;
	uint32_t *starts = NEW_ZEROED(uint32_t, bucket_count + 1);
	uint32_t *low_bits = NEW_ARRAY(uint32_t, groups->count);

	for (uint32_t group = 0; group < groups->group_count; group++)
		for (uint32_t i = groups->starts[group], end = groups->starts[group + 1]; i < end; i++)
		{
			uint64_t place = (uint64_t) group * span + cells[i];

			poll_sometimes(i);
			ASSERT(i == groups->starts[group] || cells[i - 1] <= cells[i]);
			starts[(place >> shift) + 1] = i + 1;
			low_bits[i] = (uint32_t) (place & ((UINT64_C(1) << shift) - 1));
		}
	for (uint32_t bucket = 0; bucket < bucket_count; bucket++)
		starts[bucket + 1] = GREATER(starts[bucket], starts[bucket + 1]);

	table->shift = shift;
	table->bucket_starts = write_packed(writer, starts, bucket_count + 1);
	table->low_bits = write_packed(writer, low_bits, groups->count);
	host_free(low_bits);
	host_free(starts);
}

void
rank_table_serde(RankTable *table, Directory *directory)
{
	SERDE(directory, table->span, UINT32_MAX);
	SERDE(directory, table->shift, MAX_SHIFT);
	serde_column(directory, &table->bucket_starts);
	serde_column(directory, &table->low_bits);
}
