#include "trees/sort.h"

#include "format/bytes.h"

#define INSERTION_LIMIT 24
#define MAX_DIGIT_BITS 11

/* Past this many pairs, writing to more places than the TLB covers costs more than a pass. */
#define LARGE_INPUT (1 << 16)
#define LARGE_DIGIT_BITS 9

/* The source may be the target. */
static void
insert_all(const Pair *source, Pair *target, size_t count)
{
	for (size_t i = 0; i < count; i++)
	{
		Pair pair = source[i];
		size_t at = i;

		for (; at > 0 && target[at - 1].key > pair.key; at--)
			target[at] = target[at - 1];
		target[at] = pair;
	}
}

/*
 * Splits by the top bits of the keys' actual range, so skewed keys only cost
 * more levels, and each level takes at least five bits off the range.  The
 * result goes to "home", which is one of the two arrays.
 */
static void
sort_by_digits(Pair *pairs, Pair *other, Pair *home, size_t count)
{
	uint64_t least = pairs[0].key;
	uint64_t greatest = least;
	bool sorted = true;

	if (count > 1024)
		host_poll();
	for (size_t i = 1; i < count; i++)
	{
		sorted &= pairs[i].key >= greatest;
		least = LESSER(least, pairs[i].key);
		greatest = GREATER(greatest, pairs[i].key);
	}
	if (sorted)
	{
		if (home != pairs)
			memcpy(home, pairs, count * sizeof(Pair));
		return;
	}

	uint32_t digit_bits =
		count > LARGE_INPUT ? LARGE_DIGIT_BITS : LESSER(MAX_DIGIT_BITS, bit_width(count));
	uint32_t range_bits = bit_width(greatest - least);
	uint32_t shift = range_bits > digit_bits ? range_bits - digit_bits : 0;
	uint32_t bucket_count = (uint32_t) ((greatest - least) >> shift) + 1;
	uint32_t ends[1 << MAX_DIGIT_BITS];

	memset(ends, 0, bucket_count * sizeof(*ends));
	for (size_t i = 0; i < count; i++)
		ends[(pairs[i].key - least) >> shift]++;
	for (uint32_t bucket = 0, start = 0; bucket < bucket_count; bucket++)
	{
		start += ends[bucket];
		ends[bucket] = start - ends[bucket];
	}
	for (size_t i = 0; i < count; i++)
	{
		poll_sometimes(i);
		other[ends[(pairs[i].key - least) >> shift]++] = pairs[i];
	}

	/* One insertion sort serves a whole stretch of small buckets. */
	uint32_t done = 0;

	for (uint32_t bucket = 0, start = 0; bucket < bucket_count; start = ends[bucket++])
		if (ends[bucket] - start > INSERTION_LIMIT)
		{
			insert_all(other + done, home + done, start - done);
			sort_by_digits(other + start, pairs + start, home + start, ends[bucket] - start);
			done = ends[bucket];
		}
	insert_all(other + done, home + done, count - done);
}

void
sort_pairs(Pair *pairs, size_t count, Pair *scratch)
{
	if (count <= INSERTION_LIMIT)
	{
		insert_all(pairs, pairs, count);
		return;
	}

	Pair *other = scratch ? scratch : NEW_ARRAY(Pair, count);

	sort_by_digits(pairs, other, pairs, count);
	if (!scratch)
		host_free(other);
}

Pair *
order_wide_keys(const uint64_t *high, const uint64_t *low, size_t count)
{
	Pair *pairs = NEW_ARRAY(Pair, count);

	for (size_t i = 0; i < count; i++)
		pairs[i] = (Pair){low[i], (uint32_t) i};
	sort_pairs(pairs, count, NULL);
	if (!high)
		return pairs;
	for (size_t i = 0; i < count; i++)
	{
		poll_sometimes(i);
		pairs[i].key = high[pairs[i].value];
	}
	sort_pairs(pairs, count, NULL);
	return pairs;
}

void
sort_pairs_by(Pair *pairs, size_t count, CompareValues compare, const void *context)
{
	Pair *left = NULL;
	size_t capacity = 0;
	size_t comparisons = 0;

	for (size_t width = 1; width < count; width *= 2)
		for (size_t middle = width; middle < count; middle += 2 * width)
		{
			size_t right = middle;
			size_t end = LESSER(count, middle + width);
			Pair *target = pairs + middle - width;

			if (++comparisons % 1024 == 0)
				host_poll();
			if (compare(context, pairs[middle - 1].value, pairs[middle].value) <= 0)
				continue;
			RESERVE(left, capacity, width);
			memcpy(left, target, width * sizeof(Pair));
			for (size_t taken = 0; taken < width;)
			{
				if (++comparisons % 1024 == 0)
					host_poll();
				*target++ =
					right < end && compare(context, left[taken].value, pairs[right].value) > 0
						? pairs[right++]
						: left[taken++];
			}
		}
	if (left)
		host_free(left);
}
