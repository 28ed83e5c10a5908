#include "trees/corners.h"

#include "trees/range_tree.h"

enum
{
	LO,
	HI,
	END_COUNT
};

/* Pieces that are counted together.  On an axis where all are thin, only LO is kept. */
typedef struct Family
{
	uint32_t count;
	bool thin[2];
	Column label_starts;
	CellOrder orders[2][END_COUNT];
	Cascade cascades[END_COUNT][END_COUNT]; /* by the end on x, then on y */
} Family;

/* Horizontal and vertical segments are two families, as each then has half the corners. */
typedef struct Corners
{
	uint32_t family_count;
	Family families[2];
} Corners;

static inline uint32_t
ends_kept(const Family *family, uint32_t axis)
{
	return family->thin[axis] ? 1 : END_COUNT;
}

static void
build_family(Family *family, const Draft *draft, const Members *members, const bool thin[2])
{
	Ordering sorted[2][END_COUNT] = {0};

	*family = (Family){.count = members->count, .thin = {thin[0], thin[1]}};
	family->label_starts = write_packed(draft->writer, members->starts, members->group_count + 1);
	for (uint32_t axis = 0; axis < 2; axis++)
		for (uint32_t end = 0; end < ends_kept(family, axis); end++)
		{
			sorted[axis][end] =
				members_order(members, end == LO ? draft->lo[axis] : draft->hi[axis]);
			cell_order_build(&family->orders[axis][end], draft, members, &sorted[axis][end],
							 ORDER_PACKED_KEYS);
		}
	for (uint32_t x = 0; x < ends_kept(family, 0); x++)
		for (uint32_t y = 0; y < ends_kept(family, 1); y++)
			cascade_build(&family->cascades[x][y], draft->writer,
						  ranks_across(draft, &sorted[0][x], &sorted[1][y], members->count),
						  members->count, NULL);
	for (uint32_t axis = 0; axis < 2; axis++)
		for (uint32_t end = 0; end < END_COUNT; end++)
			ordering_free(&sorted[axis][end]);
}

static void *
build_corners(const Draft *draft, int options)
{
	Corners *corners = NEW_ZEROED(Corners, 1);

	(void) options;
	if (draft->thin[0] || draft->thin[1] || draft_has_areas(draft))
	{
		build_family(&corners->families[corners->family_count++], draft, &draft->all, draft->thin);
		return corners;
	}
	for (; corners->family_count < 2; corners->family_count++)
	{
		bool horizontal = corners->family_count == 0;
		Members members = members_by_length(draft, 0, horizontal);

		build_family(&corners->families[corners->family_count], draft, &members,
					 (bool[]){!horizontal, horizontal});
		members_free(&members);
	}
	return corners;
}

static void
transfer_family(Family *family, const Pieces *pieces, Directory *directory)
{
	TRANSFER(directory, family->count, pieces->count);
	transfer_column(directory, &family->label_starts);
	for (uint32_t axis = 0; axis < 2; axis++)
	{
		TRANSFER(directory, family->thin[axis], 1);
		for (uint32_t end = 0; end < ends_kept(family, axis); end++)
			cell_order_transfer(&family->orders[axis][end],
								end == LO ? &pieces->lo[axis] : &pieces->hi[axis], directory);
	}
	for (uint32_t x = 0; x < ends_kept(family, 0); x++)
		for (uint32_t y = 0; y < ends_kept(family, 1); y++)
			cascade_transfer(&family->cascades[x][y], family->count, directory);
}

static void *
transfer_corners(void *tree, const Pieces *pieces, Directory *directory)
{
	Corners *corners = transfer_part(directory, tree, sizeof(Corners));

	TRANSFER(directory, corners->family_count, COUNT_OF(corners->families));
	for (uint32_t i = 0; i < corners->family_count; i++)
		transfer_family(&corners->families[i], pieces, directory);
	return corners;
}

static uint32_t
count_family(const Family *family, const Search *search)
{
	Slice group = column_slice(&family->label_starts, search->label);
	uint32_t hi[2] = {ends_kept(family, 0) - 1, ends_kept(family, 1) - 1};
	Lookup lookups[4];

	for (uint32_t axis = 0; axis < 2; axis++)
	{
		const CellOrder *orders = family->orders[axis];

		lookups[axis] = lookup_above(&orders[LO], group, search->region.max[axis]);
		lookups[2 + axis] = lookup_at_least(&orders[hi[axis]], group, search->region.min[axis]);
	}
	lookups_narrow(lookups, 4);

	uint32_t started[2] = {lookup_finish(&lookups[0]), lookup_finish(&lookups[1])};
	uint32_t ended[2] = {lookup_finish(&lookups[2]), lookup_finish(&lookups[3])};

	/* Earlier groups are in all four counts, and cancel. */
	return cascade_count((Quadrant[]){{&family->cascades[LO][LO], started[1], started[0]},
									  {&family->cascades[hi[0]][LO], started[1], ended[0]},
									  {&family->cascades[LO][hi[1]], ended[1], started[0]},
									  {&family->cascades[hi[0]][hi[1]], ended[1], ended[0]}});
}

static bool
count_corners(const void *tree, Search *search)
{
	const Corners *corners = tree;

	if (search->goal != GOAL_COUNT || !search_is_overlap(search))
		return false;
	for (uint32_t i = 0; i < corners->family_count; i++)
		search->count += count_family(&corners->families[i], search);
	return true;
}

const TreeKind corners_kind = {.min_axes = 2,
							   .max_axes = 2,
							   .counts_only = true,
							   .build = build_corners,
							   .transfer = transfer_corners,
							   .search = count_corners};
