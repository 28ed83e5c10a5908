#include "trees/range_tree/box_count.h"

/* A corner has a bit for each axis on which it is at the end. */
#define CORNER_COUNT 4

/* The corner that stands for this one, in a family that may be thin. */
static inline uint32_t
kept_corner(const Family *family, uint32_t corner)
{
	return corner & ~(uint32_t) (family->thin[0] | family->thin[1] << 1);
}

static void
build_family(Family *family, const Draft *draft, const Members *members, const bool thin[2],
			 Listing listing)
{
	Ordering starts[2];
	Ordering ends[2] = {0};

	*family = (Family){.thin = {thin[0], thin[1]}};
	for (uint32_t axis = 0; axis < 2; axis++)
	{
		starts[axis] = members_order(members, draft->lo[axis]);
		if (thin[axis])
			continue;
		ends[axis] = members_order(members, draft->hi[axis]);
		tally_build(&family->ends[axis], draft->writer, members, ends[axis].keys);
	}
	range_tree_build_sorted(&family->starts, draft, members, starts, listing);
	for (uint32_t corner = 1; corner < CORNER_COUNT; corner++)
		if (kept_corner(family, corner) == corner)
			cascade_build(&family->other_corners[corner - 1], draft->writer,
						  ranks_across(draft, corner & 1 ? &ends[0] : &starts[0],
									   corner & 2 ? &ends[1] : &starts[1], members->count),
						  members->count, NULL);
	for (uint32_t axis = 0; axis < 2; axis++)
	{
		ordering_free(&starts[axis]);
		ordering_free(&ends[axis]);
	}
}

void
corners_build(Corners *corners, const Draft *draft, Listing listing)
{
	if (draft->thin[0] || draft->thin[1] || draft_has_areas(draft))
	{
		corners->family_count = 1;
		build_family(&corners->families[0], draft, &draft->all, draft->thin, listing);
		return;
	}
	for (corners->family_count = 0; corners->family_count < 2; corners->family_count++)
	{
		bool horizontal = corners->family_count == 0;
		Members members = members_by_length(draft, 0, horizontal);

		build_family(&corners->families[corners->family_count], draft, &members,
					 (bool[]){!horizontal, horizontal}, listing);
		members_free(&members);
	}
}

static void
transfer_family(Family *family, const Pieces *pieces, Directory *directory)
{
	range_tree_transfer(&family->starts, pieces, directory);
	for (uint32_t axis = 0; axis < 2; axis++)
		if (!TRANSFER(directory, family->thin[axis], 1))
			tally_transfer(&family->ends[axis], directory);
	for (uint32_t corner = 1; corner < CORNER_COUNT; corner++)
		if (kept_corner(family, corner) == corner)
			cascade_transfer(&family->other_corners[corner - 1], family->starts.count, directory);
}

void
corners_transfer(Corners *corners, const Pieces *pieces, Directory *directory)
{
	TRANSFER(directory, corners->family_count, COUNT_OF(corners->families));
	for (uint32_t i = 0; i < corners->family_count; i++)
		transfer_family(&corners->families[i], pieces, directory);
}

static uint32_t
count_family(const Family *family, const Search *search)
{
	Counting started[2];
	Counting ended[2];
	uint32_t counts[2][2]; /* on each axis, those started and those ended */
	Quadrant quadrants[CORNER_COUNT];

	for (uint32_t axis = 0; axis < 2; axis++)
	{
		const Tally *starts = &family->starts.cells[axis];

		started[axis] = counting_at_most(starts, search->label, search->region.max[axis]);
		ended[axis] = counting_below(family->thin[axis] ? starts : &family->ends[axis],
									 search->label, search->region.min[axis]);
	}
	for (uint32_t axis = 0; axis < 2; axis++)
	{
		counts[axis][0] = counting_finish(started[axis]);
		counts[axis][1] = counting_finish(ended[axis]);
	}
	for (uint32_t corner = 0; corner < CORNER_COUNT; corner++)
	{
		uint32_t kept = kept_corner(family, corner);

		quadrants[corner] =
			(Quadrant){kept == 0 ? &family->starts.cascade : &family->other_corners[kept - 1],
					   counts[1][corner / 2], counts[0][corner % 2]};
	}

	/* Earlier groups are in all four counts, and cancel. */
	return cascade_count(quadrants);
}

bool
corners_count(const Corners *corners, Search *search)
{
	if (search->goal != GOAL_COUNT || !search_is_overlap(search))
		return false;
	for (uint32_t i = 0; i < corners->family_count; i++)
		search->count += count_family(&corners->families[i], search);
	return true;
}

static void *
build_corners(const Draft *draft, int options)
{
	Corners *corners = NEW_ZEROED(Corners, 1);

	(void) options;
	corners_build(corners, draft, LISTING_NONE);
	return corners;
}

static void *
transfer_corners(void *tree, const Pieces *pieces, Directory *directory)
{
	tree = transfer_part(directory, tree, sizeof(Corners));
	corners_transfer(tree, pieces, directory);
	return tree;
}

static bool
count_corners(const void *tree, Search *search)
{
	return corners_count(tree, search);
}

const TreeKind corners_kind = {.min_axes = 2,
							   .max_axes = 2,
							   .counts_only = true,
							   .build = build_corners,
							   .transfer = transfer_corners,
							   .search = count_corners};
