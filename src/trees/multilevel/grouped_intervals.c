#include "trees/multilevel/grouped_intervals.h"

/* Past this many values, a tree on both axes is the better way. */
#define MAX_VALUES_SEARCHED 8

typedef struct GroupedIntervals
{
	SortedPieces values; /* only with two axes */
	AxisIndex axis_index;
} GroupedIntervals;

static PieceGroups
group_by_value(const PieceGroups *all, const uint32_t *values)
{
	PieceGroups grouped = {.count = all->count, .starts = NEW_ARRAY(uint32_t, all->count + 1)};

	for (uint32_t label = 0; label < all->group_count; label++)
		for (uint32_t piece = all->starts[label]; piece < all->starts[label + 1]; piece++)
			if (piece == all->starts[label] || values[piece] != values[piece - 1])
			{
				ASSERT(piece == all->starts[label] || values[piece - 1] < values[piece]);
				grouped.starts[grouped.group_count++] = piece;
			}
	grouped.starts[grouped.group_count] = all->count;
	return grouped;
}

static void *
build_grouped_intervals(const BuildInput *input, int features)
{
	GroupedIntervals *grouped = NEW_ZEROED(GroupedIntervals, 1);

	if (input->axis_count == 1)
	{
		axis_index_build(&grouped->axis_index, input, &input->all, 0, features);
		return grouped;
	}

	PieceGroups by_value = group_by_value(&input->all, input->lo[0]);

	sorted_pieces_build(&grouped->values, input, &input->all, &(Ordering){.keys = input->lo[0]},
						ORDER_PIECES);
	axis_index_build(&grouped->axis_index, input, &by_value, 1, features);
	groups_free(&by_value);
	return grouped;
}

static void *
serde_grouped_intervals(void *tree, const Pieces *pieces, Directory *directory)
{
	GroupedIntervals *grouped = serde_struct(directory, tree, sizeof(GroupedIntervals));

	if (pieces->axis_count == 2)
		sorted_pieces_serde(&grouped->values, &pieces->lo[0], directory);
	axis_index_serde(&grouped->axis_index, pieces, pieces->axis_count - 1, directory);
	return grouped;
}

static bool
search_grouped_intervals(const void *tree, Search *search)
{
	const GroupedIntervals *grouped = tree;

	if (search->pieces->axis_count == 1)
		return axis_index_search(&grouped->axis_index, search->group, search);

	Slice rest = order_within(&grouped->values, search->group, &search->region, 0);

	if (search->region.min[0] == search->region.max[0])
		return axis_index_search(&grouped->axis_index, rest, search);

	for (uint32_t searched = 0; rest.from < rest.to && !search_is_done(search); searched++)
	{
		uint32_t end =
			order_above(&grouped->values, rest, view_get(grouped->values.cells, rest.from));

		if ((searched == MAX_VALUES_SEARCHED && search->next_tree) ||
			!axis_index_search(&grouped->axis_index, (Slice){rest.from, end}, search))
			return false;
		rest.from = end;
	}
	return true;
}

static const AxisIndex *
find_axis_index(const void *tree, const Search *search, Slice *slice)
{
	const GroupedIntervals *grouped = tree;

	*slice = search->group;
	if (search->pieces->axis_count == 1)
		return &grouped->axis_index;

	ColumnView values = grouped->values.cells;

	*slice = order_within(&grouped->values, *slice, &search->region, 0);
	return slice->from < slice->to &&
				   view_get(values, slice->from) == view_get(values, slice->to - 1)
			   ? &grouped->axis_index
			   : NULL;
}

const TreeOps grouped_intervals_ops = {.min_axes = 1,
									   .max_axes = 2,
									   .build = build_grouped_intervals,
									   .serde = serde_grouped_intervals,
									   .search = search_grouped_intervals,
									   .axis_index = find_axis_index};
