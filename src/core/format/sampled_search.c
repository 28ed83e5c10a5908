#include "core/format/sampled_search.h"

#include "core/format/simd.h"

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
	ASSERT((width == 4 || width == 8) && largest_group <= count);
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
sorted_keys_serde(SortedKeys *sorted, Directory *directory)
{
	serde_column(directory, &sorted->keys);
	SERDE(directory, sorted->depth, MAX_LEVELS - 1);
	for (uint32_t level = 0; level < sorted->depth; level++)
		serde_column(directory, &sorted->samples[level]);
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

/* "from" stays on a sample that is known to pass, to keep the next node aligned. */
static inline void
narrow(Lookup *lookup, uint32_t level)
{
	uint32_t shift = level * NODE_BITS;
	Slice slice = lookup->slice;

	if (slice_size(slice) <= 1U << shift)
		return;

	uint32_t first = (uint32_t) (((uint64_t) slice.from + (1U << shift) - 1) >> shift);
	uint32_t count = ((slice.to - 1) >> shift) + 1 - first;
	uint32_t passed = count_at_most((ColumnView){&lookup->sorted->samples[level - 1], NULL}, first,
									count, lookup->limit);

	lookup->slice.from = passed > 0 ? (first + passed - 1) << shift : slice.from;
	lookup->slice.to = passed < count ? (first + passed) << shift : slice.to;
}

void
lookups_narrow(Lookup *lookups, uint32_t count)
{
	const Lookup *end = lookups + count;
	uint32_t top = 0;

	for (const Lookup *lookup = lookups; lookup < end; lookup++)
	{
		uint32_t level = top_level(slice_size(lookup->slice));

		if (UNLIKELY(level > lookup->sorted->depth))
			fail_damaged("A group is larger than its search tree");
		top = GREATER(top, level);
	}
	for (uint32_t level = top; level > 0; level--)
		for (Lookup *lookup = lookups; lookup < end; lookup++)
			narrow(lookup, level);
	for (const Lookup *lookup = lookups; lookup < end; lookup++)
		column_prefetch(lookup->keys.order ? lookup->keys.order : lookup->keys.values,
						lookup->slice.from, NODE_SIZE);
}

uint32_t
lookup_finish(const Lookup *lookup)
{
	Slice slice = lookup->slice;

	if (slice.from >= slice.to || lookup->keys.order || lookup->keys.values->bits % 32 != 0)
		return bisect_above(lookup->keys, slice, lookup->limit);
	return slice.from +
		   count_at_most(lookup->keys, slice.from, slice.to - slice.from, lookup->limit);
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
