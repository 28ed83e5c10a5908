#include "trees/corners.h"

#include "trees/range_tree.h"

enum
{
	LO,
	HI,
	END_COUNT
};

/* On a thin axis the two ends are one, and only LO is kept. */
typedef struct Corners
{
	CellOrder orders[2][END_COUNT];
	Cascade cascades[END_COUNT][END_COUNT]; /* by the end on x, then on y */
} Corners;

static inline uint32_t
ends_kept(bool thin)
{
	return thin ? 1 : END_COUNT;
}

static void *
build_corners(const Draft *draft, int options)
{
	Corners *corners = NEW_ZEROED(Corners, 1);
	const Members *all = &draft->all;
	Ordering sorted[2][END_COUNT] = {0};

	(void) options;
	for (uint32_t axis = 0; axis < 2; axis++)
		for (uint32_t end = 0; end < ends_kept(draft->thin[axis]); end++)
		{
			sorted[axis][end] = members_order(all, end == LO ? draft->lo[axis] : draft->hi[axis]);
			cell_order_build(&corners->orders[axis][end], draft, all, &sorted[axis][end],
							 ORDER_PACKED_KEYS);
		}
	for (uint32_t x = 0; x < ends_kept(draft->thin[0]); x++)
		for (uint32_t y = 0; y < ends_kept(draft->thin[1]); y++)
			cascade_build(&corners->cascades[x][y], draft->writer,
						  ranks_across(&sorted[0][x], &sorted[1][y], all->count), all->count, NULL);
	for (uint32_t axis = 0; axis < 2; axis++)
		for (uint32_t end = 0; end < END_COUNT; end++)
			ordering_free(&sorted[axis][end]);
	return corners;
}

static void *
transfer_corners(void *tree, const Pieces *pieces, Directory *directory)
{
	Corners *corners = transfer_part(directory, tree, sizeof(Corners));

	for (uint32_t axis = 0; axis < 2; axis++)
		for (uint32_t end = 0; end < ends_kept(pieces->thin[axis]); end++)
			cell_order_transfer(&corners->orders[axis][end],
								end == LO ? &pieces->lo[axis] : &pieces->hi[axis], directory);
	for (uint32_t x = 0; x < ends_kept(pieces->thin[0]); x++)
		for (uint32_t y = 0; y < ends_kept(pieces->thin[1]); y++)
			cascade_transfer(&corners->cascades[x][y], pieces->count, directory);
	return corners;
}

static bool
count_corners(const void *tree, Search *search)
{
	const Corners *corners = tree;
	uint32_t hi[2];
	Lookup lookups[4];

	if (search->goal != GOAL_COUNT || !search_is_overlap(search))
		return false;
	for (uint32_t axis = 0; axis < 2; axis++)
	{
		const CellOrder *orders = corners->orders[axis];

		hi[axis] = search->pieces->thin[axis] ? LO : HI;
		lookups[axis] = lookup_above(&orders[LO], search->group, search->region.max[axis]);
		lookups[2 + axis] =
			lookup_at_least(&orders[hi[axis]], search->group, search->region.min[axis]);
	}
	lookups_narrow(lookups, 4);

	uint32_t started[2] = {lookup_finish(&lookups[0]), lookup_finish(&lookups[1])};
	uint32_t ended[2] = {lookup_finish(&lookups[2]), lookup_finish(&lookups[3])};

	/* Earlier groups are in all four counts, and cancel. */
	search->count +=
		cascade_count((Quadrant[]){{&corners->cascades[LO][LO], started[1], started[0]},
								   {&corners->cascades[hi[0]][LO], started[1], ended[0]},
								   {&corners->cascades[LO][hi[1]], ended[1], started[0]},
								   {&corners->cascades[hi[0]][hi[1]], ended[1], ended[0]}});
	return true;
}

const TreeKind corners_kind = {.min_axes = 2,
							   .max_axes = 2,
							   .counts_only = true,
							   .build = build_corners,
							   .transfer = transfer_corners,
							   .search = count_corners};
