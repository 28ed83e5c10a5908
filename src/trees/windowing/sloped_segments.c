#include "trees/windowing/sloped_segments.h"

#include "trees/range_tree/range_tree.h"
#include "trees/windowing/slab_segment_tree.h"
#include "trees/windowing/sloped_interval_tree.h"

typedef struct Sloped
{
	RangeTree left_ends;

	/* Along each axis; any may be NULL. */
	Stacks *stacks[2];
	Slabs *slabs[2];
} Sloped;

static void
build_left_ends(RangeTree *tree, const Draft *draft)
{
	uint32_t *left_y = NEW_ARRAY(uint32_t, draft->all.count);

	for (uint32_t piece = 0; piece < draft->all.count; piece++)
		left_y[piece] =
			segment_descends(&draft->segments[piece]) ? draft->hi[1][piece] : draft->lo[1][piece];
	range_tree_build(tree, draft, left_y, LISTING_HALF);
	host_free(left_y);
}

static void *
build_sloped(const Draft *draft, int options)
{
	Sloped *sloped = NEW_ZEROED(Sloped, 1);

	build_left_ends(&sloped->left_ends, draft);
	for (uint32_t axis = 0; axis < 2 && !draft->writer->overflowed; axis++)
	{
		if (options & SLOPED_STACKS)
			sloped->stacks[axis] = NEW_ZEROED(Stacks, 1);

		Members rest = sloped->stacks[axis] ? stacks_build(sloped->stacks[axis], draft, axis)
											: members_by_length(draft, axis, true);

		sloped->slabs[axis] = slabs_build(draft, &rest, axis);
		if (rest.count > draft->all.count / 2)
			pieces_copy_long_segments(draft);
		members_free(&rest);
	}
	return sloped;
}

static void *
transfer_sloped(void *tree, const Pieces *pieces, Directory *directory)
{
	Sloped *sloped = transfer_part(directory, tree, sizeof(Sloped));

	if (!pieces_are_sloped(pieces))
		fail_damaged("A tree of segments has no segments");
	range_tree_transfer(&sloped->left_ends, pieces, directory);
	for (uint32_t axis = 0; axis < 2; axis++)
	{
		sloped->stacks[axis] = transfer_optional(directory, sloped->stacks[axis], sizeof(Stacks));
		if (sloped->stacks[axis])
			stacks_transfer(sloped->stacks[axis], directory);
		sloped->slabs[axis] = slabs_transfer(sloped->slabs[axis], pieces, axis, directory);
	}
	return sloped;
}

static bool
search_sloped(const void *tree, Search *search)
{
	const Sloped *sloped = tree;

	if (!search_is_overlap(search))
		return false;
	range_tree_search(&sloped->left_ends, search);
	for (Entry entry = 0; entry < STARTS_INSIDE; entry++)
	{
		Edge edge = window_edge(search, entry);

		if (sloped->stacks[edge.axis])
			stacks_search(sloped->stacks[edge.axis], &edge, search);
		if (sloped->slabs[edge.axis])
			slabs_search(sloped->slabs[edge.axis], &edge, search);
	}
	return true;
}

static uint64_t
count_chains(const void *tree, const Search *search)
{
	const Sloped *sloped = tree;
	uint64_t count = 0;

	for (Entry entry = 0; entry < STARTS_INSIDE; entry++)
	{
		Edge edge = window_edge(search, entry);

		if (sloped->slabs[edge.axis])
			count += slabs_count_chains(sloped->slabs[edge.axis], &edge, search);
	}
	return count;
}

const TreeKind sloped_kind = {.min_axes = 2,
							  .max_axes = 2,
							  .build = build_sloped,
							  .transfer = transfer_sloped,
							  .search = search_sloped,
							  .detours = count_chains};
