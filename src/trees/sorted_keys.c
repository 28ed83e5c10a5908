#include "trees/sorted_keys.h"

#include "trees/vector.h"

/* The level whose samples within a slice of this size fit one node. */
static inline uint32_t
top_level(uint32_t size)
{
	return size <= NODE_SIZE ? 0 : (bit_width(size - 1) - 1) / NODE_BITS;
}

void
sorted_keys_build(SortedKeys *sorted, Writer *writer, const void *keys, uint32_t width,
				  uint32_t count, uint32_t largest_group, KeyStorage storage)
{
	*sorted = (SortedKeys){.depth = top_level(largest_group)};

	/* From the top down, so that the levels a cold search needs first share a block. */
	for (uint32_t level = sorted->depth; level > 0; level--)
	{
		uint32_t shift = level * NODE_BITS;
		uint32_t used = divide_up(count, 1U << shift);
		uint32_t padded = divide_up(used, NODE_SIZE) * NODE_SIZE;
		uint8_t *samples = alloc_zeroed((size_t) padded * width);

		for (size_t i = 0; i < used; i++)
			memcpy(samples + i * width, (const uint8_t *) keys + (i << shift) * width, width);
		sorted->samples[level - 1] = write_unpacked(writer, samples, padded, width);
		host_free(samples);
	}

	if (storage == KEYS_UNPACKED && count > NODE_SIZE)
		sorted->keys = write_unpacked(writer, keys, count, width);
	else if (storage != KEYS_ELSEWHERE)
		sorted->keys =
			width == 4 ? write_packed(writer, keys, count) : write_packed64(writer, keys, count);
}

void
sorted_keys_transfer(SortedKeys *sorted, Directory *directory)
{
	transfer_column(directory, &sorted->keys);
	TRANSFER(directory, sorted->depth, MAX_LEVELS - 1);
	for (uint32_t level = 0; level < sorted->depth; level++)
		transfer_column(directory, &sorted->samples[level]);
}

uint32_t
bisect_above(ColumnView keys, Slice slice, uint64_t limit)
{
	uint32_t first = slice.from;

	for (uint32_t size = slice_size(slice); size > 0;)
	{
		uint32_t half = size / 2;
		uint32_t position = keys.order ? column_get(keys.order, first + half) : first + half;
		bool passed = column_get64(keys.values, position) <= limit;

		first += passed ? half + 1 : 0;
		size = passed ? size - half - 1 : half;
	}
	return first;
}

static inline __attribute__((always_inline)) uint32_t
count_at_most(ColumnView keys, uint32_t first, uint32_t count, uint64_t limit)
{
	return (uint32_t) __builtin_ctz(~view_at_most(keys, first, count, limit));
}

uint32_t
first_above(const SortedKeys *sorted, ColumnView keys, Slice slice, uint64_t limit)
{
	uint32_t from = slice.from;
	uint32_t to = slice.to;

	if (from >= to)
		return from;
	if (UNLIKELY(top_level(to - from) > sorted->depth))
		fail_damaged("A group is larger than its search tree");

	/* "from" stays on a sample that is known to pass, to keep the next node aligned. */
	for (uint32_t level = top_level(to - from); level > 0; level--)
	{
		uint32_t shift = level * NODE_BITS;
		uint32_t first = (uint32_t) (((uint64_t) from + (1U << shift) - 1) >> shift);
		uint32_t count = ((to - 1) >> shift) + 1 - first;
		uint32_t passed =
			count_at_most((ColumnView){&sorted->samples[level - 1], NULL}, first, count, limit);

		from = passed > 0 ? (first + passed - 1) << shift : from;
		to = passed < count ? (first + passed) << shift : to;
		if (from == to)
			return from;
	}
	if (keys.order || keys.values->bits % 32 != 0)
		return bisect_above(keys, (Slice){from, to}, limit);
	return from + count_at_most(keys, from, to - from, limit);
}

Slice
keys_between(const SortedKeys *sorted, ColumnView keys, Slice slice, uint32_t min, uint32_t max)
{
	return (Slice){first_at_least(sorted, keys, slice, min), first_above(sorted, keys, slice, max)};
}

uint32_t
gallop(ColumnView keys, Slice slice, uint32_t limit, bool at_most)
{
	uint32_t from = slice.from;
	uint32_t to = slice.to;
	uint32_t stride = 1;

	/* The stride doubles until a key fails; from then on the rest is halved. */
	while (from < to)
	{
		uint32_t probe =
			stride > 0 && stride <= to - from ? from + stride - 1 : from + (to - from) / 2;
		uint32_t key = view_get(keys, probe);

		if (at_most ? key <= limit : key >= limit)
		{
			from = probe + 1;
			stride *= 2;
		}
		else
		{
			to = probe;
			stride = 0;
		}
	}
	return from;
}
