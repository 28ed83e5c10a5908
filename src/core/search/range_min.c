#include "core/search/range_min.h"

void
range_min_build(RangeMin *tree, Writer *writer, uint32_t *values, uint32_t count)
{
	*tree = (RangeMin){0};
	while ((count /= NODE_SIZE) > 1)
	{
		for (size_t block = 0; block < count; block++)
		{
			uint32_t least = UINT32_MAX;

			for (size_t i = 0; i < NODE_SIZE; i++)
				least = LESSER(least, values[block * NODE_SIZE + i]);
			values[block] = least;
		}
		tree->levels[tree->depth++] = write_packed(writer, values, count);
	}
}

void
range_min_serde(RangeMin *tree, Directory *directory)
{
	SERDE(directory, tree->depth, MAX_LEVELS);
	for (uint32_t level = 0; level < tree->depth; level++)
		serde_column(directory, &tree->levels[level]);
}

static void
lower_minimum(Minimum *minimum, const RangeMin *tree, ColumnView values, uint32_t level,
			  Slice blocks)
{
	ColumnView view = level == 0 ? values : (ColumnView){&tree->levels[level - 1], NULL};

	for (uint32_t block = blocks.from; block < blocks.to; block++)
	{
		uint32_t value = view_get(view, block);

		if (value < minimum->value)
			*minimum = (Minimum){value, level, block};
	}
}

Minimum
range_min_find(const RangeMin *tree, ColumnView values, Slice slice)
{
	Minimum minimum = {UINT32_MAX, 0, slice.from};

	for (uint32_t level = 0;; level++)
	{
		Slice above = {divide_up(slice.from, NODE_SIZE), slice.to / NODE_SIZE};

		if (level == tree->depth || above.from >= above.to)
		{
			lower_minimum(&minimum, tree, values, level, slice);
			return minimum;
		}
		lower_minimum(&minimum, tree, values, level, (Slice){slice.from, above.from * NODE_SIZE});
		lower_minimum(&minimum, tree, values, level, (Slice){above.to * NODE_SIZE, slice.to});
		slice = above;
	}
}

uint32_t
range_min_position(const RangeMin *tree, ColumnView values, Minimum minimum)
{
	while (minimum.level > 0)
	{
		uint32_t first = minimum.block * NODE_SIZE;

		minimum = (Minimum){UINT32_MAX, minimum.level - 1, first};
		lower_minimum(&minimum, tree, values, minimum.level, (Slice){first, first + NODE_SIZE});
	}
	return minimum.block;
}
