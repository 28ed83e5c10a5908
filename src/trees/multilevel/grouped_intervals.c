#include "trees/multilevel/grouped_intervals.h"

/* Past this many values, a tree on both axes is the better way. */
#define MAX_TRACKS_SEARCHED 8

typedef struct Tracks
{
	CellOrder values; /* only with two axes */
	Line line;
} Tracks;

static Members
group_by_value(const Members *all, const uint32_t *values)
{
	Members tracks = {.count = all->count, .starts = NEW_ARRAY(uint32_t, all->count + 1)};

	for (uint32_t label = 0; label < all->group_count; label++)
		for (uint32_t piece = all->starts[label]; piece < all->starts[label + 1]; piece++)
			if (piece == all->starts[label] || values[piece] != values[piece - 1])
				tracks.starts[tracks.group_count++] = piece;
	tracks.starts[tracks.group_count] = all->count;
	return tracks;
}

static void *
build_tracks(const Draft *draft, int features)
{
	Tracks *tracks = NEW_ZEROED(Tracks, 1);

	if (draft->axis_count == 1)
	{
		line_build(&tracks->line, draft, &draft->all, 0, features);
		return tracks;
	}

	Members by_value = group_by_value(&draft->all, draft->lo[0]);

	cell_order_build(&tracks->values, draft, &draft->all, &(Ordering){.keys = draft->lo[0]},
					 ORDER_PIECES);
	line_build(&tracks->line, draft, &by_value, 1, features);
	members_free(&by_value);
	return tracks;
}

static void *
transfer_tracks(void *tree, const Pieces *pieces, Directory *directory)
{
	Tracks *tracks = transfer_part(directory, tree, sizeof(Tracks));

	if (pieces->axis_count == 2)
		cell_order_transfer(&tracks->values, &pieces->lo[0], directory);
	line_transfer(&tracks->line, pieces, pieces->axis_count - 1, directory);
	return tracks;
}

static bool
search_tracks(const void *tree, Search *search)
{
	const Tracks *tracks = tree;

	if (search->pieces->axis_count == 1)
		return line_search(&tracks->line, search->group, search);

	Slice rest = order_within(&tracks->values, search->group, &search->region, 0);

	if (search->region.min[0] == search->region.max[0])
		return line_search(&tracks->line, rest, search);

	for (uint32_t searched = 0; rest.from < rest.to && !search_is_done(search); searched++)
	{
		uint32_t end =
			order_above(&tracks->values, rest, view_get(tracks->values.cells, rest.from));

		if ((searched == MAX_TRACKS_SEARCHED && search->next_tree) ||
			!line_search(&tracks->line, (Slice){rest.from, end}, search))
			return false;
		rest.from = end;
	}
	return true;
}

static const Line *
find_track(const void *tree, const Search *search, Slice *slice)
{
	const Tracks *tracks = tree;

	*slice = search->group;
	if (search->pieces->axis_count == 1)
		return &tracks->line;

	ColumnView values = tracks->values.cells;

	*slice = order_within(&tracks->values, *slice, &search->region, 0);
	return slice->from < slice->to &&
				   view_get(values, slice->from) == view_get(values, slice->to - 1)
			   ? &tracks->line
			   : NULL;
}

const TreeKind tracks_kind = {.min_axes = 1,
							  .max_axes = 2,
							  .build = build_tracks,
							  .transfer = transfer_tracks,
							  .search = search_tracks,
							  .line = find_track};
