/*
 * A stable radix sort, defined once for each type that includes this with
 *
 *   RADIX_SORT          the function's name: (items, count, scratch)
 *   RADIX_ITEM          the type of an item
 *   RADIX_KEY(item)     its unsigned key
 *
 * It splits by the top bits of the keys' actual range, so skewed keys only
 * cost more levels, and each level takes at least five bits off the range.
 */
#include "core/base/bytes.h"

#define INSERTION_LIMIT 24
#define MAX_DIGIT_BITS 12

/* Past this many items, writing to more places than the TLB covers costs more than a pass. */
#define LARGE_INPUT (1 << 16)
#define LARGE_DIGIT_BITS 10

#define RADIX_PASTE(a, b) a##b
#define RADIX_NAME(sort, suffix) RADIX_PASTE(sort, suffix)
#define RADIX_INSERT RADIX_NAME(RADIX_SORT, _insert)
#define RADIX_SPLIT RADIX_NAME(RADIX_SORT, _split)

/* The source may be the target. */
static inline void
RADIX_INSERT(const RADIX_ITEM *source, RADIX_ITEM *target, size_t count)
{
	for (size_t i = 0; i < count; i++)
	{
		RADIX_ITEM item = source[i];
		size_t at = i;

		for (; at > 0 && RADIX_KEY(target[at - 1]) > RADIX_KEY(item); at--)
			target[at] = target[at - 1];
		target[at] = item;
	}
}

/* The result goes to "home", which is one of the two arrays. */
static void
RADIX_SPLIT(RADIX_ITEM *items, RADIX_ITEM *other, RADIX_ITEM *home, size_t count)
{
	uint64_t least = RADIX_KEY(items[0]);
	uint64_t greatest = least;
	bool sorted = true;

	if (count > 1024)
		host_poll();
	for (size_t i = 1; i < count; i++)
	{
		sorted &= RADIX_KEY(items[i]) >= greatest;
		least = LESSER(least, RADIX_KEY(items[i]));
		greatest = GREATER(greatest, RADIX_KEY(items[i]));
	}
	if (sorted)
	{
		if (home != items)
			memcpy(home, items, count * sizeof(*items));
		return;
	}

	/* More buckets than items leave the insertion sort few branches to miss. */
	uint32_t digit_bits =
		count > LARGE_INPUT ? LARGE_DIGIT_BITS : LESSER(MAX_DIGIT_BITS, bit_width(count) + 1);
	uint32_t range_bits = bit_width(greatest - least);
	uint32_t shift = range_bits > digit_bits ? range_bits - digit_bits : 0;
	uint32_t bucket_count = (uint32_t) ((greatest - least) >> shift) + 1;
	uint32_t ends[1 << MAX_DIGIT_BITS];
	uint32_t largest = 0;

	memset(ends, 0, bucket_count * sizeof(*ends));
	for (size_t i = 0; i < count; i++)
		ends[(RADIX_KEY(items[i]) - least) >> shift]++;
	for (uint32_t bucket = 0, start = 0; bucket < bucket_count; bucket++)
	{
		uint32_t size = ends[bucket];

		largest = GREATER(largest, size);
		ends[bucket] = start;
		start += size;
	}
	for (size_t i = 0; i < count; i++)
	{
		poll_sometimes(i);
		other[ends[(RADIX_KEY(items[i]) - least) >> shift]++] = items[i];
	}

	/* One insertion sort serves a whole stretch of small buckets. */
	uint32_t done = 0;

	for (uint32_t bucket = 0, start = 0; largest > INSERTION_LIMIT && bucket < bucket_count;
		 start = ends[bucket++])
		if (ends[bucket] - start > INSERTION_LIMIT)
		{
			RADIX_INSERT(other + done, home + done, start - done);
			RADIX_SPLIT(other + start, items + start, home + start, ends[bucket] - start);
			done = ends[bucket];
		}
	RADIX_INSERT(other + done, home + done, count - done);
}

void
RADIX_SORT(RADIX_ITEM *items, size_t count, RADIX_ITEM *scratch)
{
	if (count <= INSERTION_LIMIT)
	{
		RADIX_INSERT(items, items, count);
		return;
	}

	RADIX_ITEM *other = scratch ? scratch : NEW_ARRAY(RADIX_ITEM, count);

	RADIX_SPLIT(items, other, items, count);
	if (!scratch)
		host_free(other);
}

#undef RADIX_SORT
#undef RADIX_ITEM
#undef RADIX_KEY
