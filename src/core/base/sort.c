#include "core/base/sort.h"

#define RADIX_SORT sort_pairs
#define RADIX_ITEM Pair
#define RADIX_KEY(item) ((item).key)
#include "core/base/radix_template.h"

#define RADIX_SORT sort_words
#define RADIX_ITEM uint64_t
#define RADIX_KEY(item) (item)
#include "core/base/radix_template.h"

#define RADIX_SORT sort_cells
#define RADIX_ITEM uint32_t
#define RADIX_KEY(item) (item)
#include "core/base/radix_template.h"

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
