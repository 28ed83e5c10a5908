#include "trees/range_tree/rank_table.h"

/* The cells of an average bucket, at the least. */
#define BUCKET_SIZE 8

#define MAX_SHIFT 32

void
tally_build(Tally *tally, Writer *writer, const Members *members, const uint32_t *cells)
{
	uint32_t span = 1;
	bool all_even_cells = members->group_count == 1;

	for (uint32_t i = 0; i < members->count; i++)
	{
		span = GREATER(span, cells[i] + 1);
		all_even_cells &= cells[i] == 2 * i + 2;
	}
	*tally = (Tally){.span = span};
	if (all_even_cells)
		return;

	uint64_t length = (uint64_t) members->group_count * span;
	uint32_t shift = LESSER(MAX_SHIFT, bit_width(length / (members->count / BUCKET_SIZE + 1)));
	uint32_t bucket_count = (uint32_t) (length >> shift) + 1;
	uint32_t *starts = NEW_ZEROED(uint32_t, bucket_count + 1);
	uint32_t *low_bits = NEW_ARRAY(uint32_t, members->count);

	for (uint32_t group = 0; group < members->group_count; group++)
		for (uint32_t i = members->starts[group], end = members->starts[group + 1]; i < end; i++)
		{
			uint64_t place = (uint64_t) group * span + cells[i];

			poll_sometimes(i);
			starts[(place >> shift) + 1] = i + 1;
			low_bits[i] = (uint32_t) (place & ((UINT64_C(1) << shift) - 1));
		}
	for (uint32_t bucket = 0; bucket < bucket_count; bucket++)
		starts[bucket + 1] = GREATER(starts[bucket], starts[bucket + 1]);

	tally->shift = shift;
	tally->bucket_starts = write_packed(writer, starts, bucket_count + 1);
	tally->low_bits = write_packed(writer, low_bits, members->count);
	host_free(low_bits);
	host_free(starts);
}

void
tally_transfer(Tally *tally, Directory *directory)
{
	TRANSFER(directory, tally->span, UINT32_MAX);
	TRANSFER(directory, tally->shift, MAX_SHIFT);
	transfer_column(directory, &tally->bucket_starts);
	transfer_column(directory, &tally->low_bits);
}
