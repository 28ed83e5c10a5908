#include "trees/windowing/sloped_segments.h"

#include "trees/range_tree/range_tree.h"
#include "trees/windowing/slab_segment_tree.h"
#include "trees/windowing/sloped_interval_tree.h"

typedef struct SlopedSegments
{
	RangeTree left_ends;

	/* Along each axis; any may be NULL. */
	SlopedIntervalTree *interval_tree[2];
	SlabSegmentTree *slab_tree[2];
} SlopedSegments;

static void
build_left_ends(RangeTree *tree, const BuildInput *input)
{
	uint32_t *left_y = NEW_ARRAY(uint32_t, input->all.count);

	for (uint32_t piece = 0; piece < input->all.count; piece++)
		left_y[piece] =
			segment_descends(&input->segments[piece]) ? input->hi[1][piece] : input->lo[1][piece];
	range_tree_build(tree, input, left_y, LISTED_HALF);
	host_free(left_y);
}

static void *
build_sloped_segments(const BuildInput *input, int options)
{
	SlopedSegments *sloped = NEW_ZEROED(SlopedSegments, 1);

	build_left_ends(&sloped->left_ends, input);
	for (uint32_t axis = 0; axis < 2 && !input->writer->overflowed; axis++)
	{
		if (options & SLOPED_USE_INTERVAL_TREE)
			sloped->interval_tree[axis] = NEW_ZEROED(SlopedIntervalTree, 1);

		PieceGroups rest =
			sloped->interval_tree[axis]
				? sloped_interval_tree_build(sloped->interval_tree[axis], input, axis)
				: groups_by_length(input, axis, true);

		sloped->slab_tree[axis] = slab_tree_build(input, &rest, axis);
		if (rest.count > input->all.count / 2)
			pieces_copy_long_segments(input);
		groups_free(&rest);
	}
	return sloped;
}

static void *
serde_sloped_segments(void *tree, const Pieces *pieces, Directory *directory)
{
	SlopedSegments *sloped = serde_struct(directory, tree, sizeof(SlopedSegments));

	if (!pieces_are_sloped(pieces))
		fail_damaged("A tree of segments has no segments");
	range_tree_serde(&sloped->left_ends, pieces, directory);
	for (uint32_t axis = 0; axis < 2; axis++)
	{
		sloped->interval_tree[axis] =
			serde_optional(directory, sloped->interval_tree[axis], sizeof(SlopedIntervalTree));
		if (sloped->interval_tree[axis])
			sloped_interval_tree_serde(sloped->interval_tree[axis], directory);
		sloped->slab_tree[axis] = slab_tree_serde(sloped->slab_tree[axis], pieces, axis, directory);
	}
	return sloped;
}

static bool
search_sloped_segments(const void *tree, Search *search)
{
	const SlopedSegments *sloped = tree;

	if (!search_is_overlap(search))
		return false;
	range_tree_search(&sloped->left_ends, search);
	for (Entry entry = 0; entry < STARTS_INSIDE; entry++)
	{
		WindowEdge edge = window_edge(search, entry);

		if (sloped->interval_tree[edge.axis])
			sloped_interval_tree_search(sloped->interval_tree[edge.axis], &edge, search);
		if (sloped->slab_tree[edge.axis])
			slab_tree_search(sloped->slab_tree[edge.axis], &edge, search);
	}
	return true;
}

static uint64_t
count_chains(const void *tree, const Search *search)
{
	const SlopedSegments *sloped = tree;
	uint64_t count = 0;

	for (Entry entry = 0; entry < STARTS_INSIDE; entry++)
	{
		WindowEdge edge = window_edge(search, entry);

		if (sloped->slab_tree[edge.axis])
			count += slab_tree_count_chains(sloped->slab_tree[edge.axis], &edge, search);
	}
	return count;
}

const TreeOps sloped_segments_ops = {.min_axes = 2,
									 .max_axes = 2,
									 .build = build_sloped_segments,
									 .serde = serde_sloped_segments,
									 .search = search_sloped_segments,
									 .extra_searches = count_chains};
