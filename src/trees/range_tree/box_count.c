#include "trees/range_tree/box_count.h"

/* A corner has a bit for each axis on which it is at the end. */
#define CORNER_COUNT 4

/* The corner that stands for this one, where ends and starts are the same on an axis. */
static inline uint32_t
kept_corner(const BoxFamily *family, uint32_t corner)
{
	return corner & ~(uint32_t) (family->points_only[0] | family->points_only[1] << 1);
}

static void
build_family(BoxFamily *family, const BuildInput *input, const PieceGroups *groups,
			 const bool points_only[2], ListedLevels listed_levels)
{
	Ordering starts[2];
	Ordering ends[2] = {0};

	*family = (BoxFamily){.points_only = {points_only[0], points_only[1]}};
	for (uint32_t axis = 0; axis < 2; axis++)
	{
		starts[axis] = groups_order(groups, input->lo[axis]);
		if (points_only[axis])
			continue;
		ends[axis] = groups_order(groups, input->hi[axis]);
		rank_table_build(&family->ends[axis], input->writer, groups, ends[axis].keys);
	}
	range_tree_build_sorted(&family->starts, input, groups, starts, listed_levels);
	for (uint32_t corner = 1; corner < CORNER_COUNT; corner++)
		if (kept_corner(family, corner) == corner)
			wavelet_build(&family->other_corners[corner - 1], input->writer,
						  ranks_across(input, corner & 1 ? &ends[0] : &starts[0],
									   corner & 2 ? &ends[1] : &starts[1], groups->count),
						  groups->count, NULL);
	for (uint32_t axis = 0; axis < 2; axis++)
	{
		ordering_free(&starts[axis]);
		ordering_free(&ends[axis]);
	}
}

void
box_count_build(BoxCount *boxes, const BuildInput *input, ListedLevels listed_levels)
{
	if (input->points_only[0] || input->points_only[1] || input_has_areas(input))
	{
		boxes->family_count = 1;
		build_family(&boxes->families[0], input, &input->all, input->points_only, listed_levels);
		return;
	}
	for (boxes->family_count = 0; boxes->family_count < 2; boxes->family_count++)
	{
		bool horizontal = boxes->family_count == 0;
		PieceGroups groups = groups_by_length(input, 0, horizontal);

		build_family(&boxes->families[boxes->family_count], input, &groups,
					 (bool[]){!horizontal, horizontal}, listed_levels);
		groups_free(&groups);
	}
}

static void
serde_family(BoxFamily *family, const Pieces *pieces, Directory *directory)
{
	range_tree_serde(&family->starts, pieces, directory);
	for (uint32_t axis = 0; axis < 2; axis++)
		if (!SERDE(directory, family->points_only[axis], 1))
			rank_table_serde(&family->ends[axis], directory);
	for (uint32_t corner = 1; corner < CORNER_COUNT; corner++)
		if (kept_corner(family, corner) == corner)
			wavelet_serde(&family->other_corners[corner - 1], family->starts.count, directory);
}

void
box_count_serde(BoxCount *boxes, const Pieces *pieces, Directory *directory)
{
	SERDE(directory, boxes->family_count, COUNT_OF(boxes->families));
	for (uint32_t i = 0; i < boxes->family_count; i++)
		serde_family(&boxes->families[i], pieces, directory);
}

static uint32_t
count_family(const BoxFamily *family, const Search *search)
{
	RankLookup started[2];
	RankLookup ended[2];
	uint32_t counts[2][2]; /* on each axis, those started and those ended */
	Quadrant quadrants[CORNER_COUNT];

	for (uint32_t axis = 0; axis < 2; axis++)
	{
		const RankTable *starts = &family->starts.cells[axis];

		started[axis] = rank_lookup_at_most(starts, search->label, search->region.max[axis]);
		ended[axis] = rank_lookup_below(family->points_only[axis] ? starts : &family->ends[axis],
										search->label, search->region.min[axis]);
	}
	for (uint32_t axis = 0; axis < 2; axis++)
	{
		counts[axis][0] = rank_lookup_finish(started[axis]);
		counts[axis][1] = rank_lookup_finish(ended[axis]);
	}
	for (uint32_t corner = 0; corner < CORNER_COUNT; corner++)
	{
		uint32_t kept = kept_corner(family, corner);

		quadrants[corner] =
			(Quadrant){kept == 0 ? &family->starts.wavelet : &family->other_corners[kept - 1],
					   counts[1][corner / 2], counts[0][corner % 2]};
	}

	/* Earlier groups are in all four counts, and cancel. */
	return wavelet_count(quadrants);
}

bool
box_count_search(const BoxCount *boxes, Search *search)
{
	if (search->goal != GOAL_COUNT || !search_is_overlap(search))
		return false;
	for (uint32_t i = 0; i < boxes->family_count; i++)
		search->count += count_family(&boxes->families[i], search);
	return true;
}

static void *
build_box_count(const BuildInput *input, int options)
{
	BoxCount *boxes = NEW_ZEROED(BoxCount, 1);

	(void) options;
	box_count_build(boxes, input, LISTED_NONE);
	return boxes;
}

static void *
serde_box_count(void *tree, const Pieces *pieces, Directory *directory)
{
	tree = serde_struct(directory, tree, sizeof(BoxCount));
	box_count_serde(tree, pieces, directory);
	return tree;
}

static bool
search_box_count(const void *tree, Search *search)
{
	return box_count_search(tree, search);
}

const TreeOps box_count_ops = {.min_axes = 2,
							   .max_axes = 2,
							   .counts_only = true,
							   .build = build_box_count,
							   .serde = serde_box_count,
							   .search = search_box_count};
