#include "trees/windowing/slab_segment_tree.h"

SlabSegmentTree *
slab_tree_build(const BuildInput *input, const PieceGroups *groups, uint32_t axis)
{
	ASSERT(groups->group_count == 1);
	if (groups->count == 0)
		return NULL;

	SlabSegmentTree *slabs = NEW_ZEROED(SlabSegmentTree, 1);
	EndpointsInput sorted =
		endpoints_build(&slabs->endpoints, input, groups, axis, ORDER_PIECES, ORDER_PIECES);
	PieceGroups subsets = segment_tree_build(&slabs->tree, input, &sorted, LEAF_BITS);

	endpoints_input_free(&sorted);
	chains_build(&slabs->chains, input, axis, &subsets);
	groups_free(&subsets);
	return slabs;
}

SlabSegmentTree *
slab_tree_serde(SlabSegmentTree *slabs, const Pieces *pieces, uint32_t axis, Directory *directory)
{
	slabs = serde_optional(directory, slabs, sizeof(SlabSegmentTree));
	if (!slabs)
		return NULL;
	endpoints_serde(&slabs->endpoints, pieces, axis, directory);
	segment_tree_serde(&slabs->tree, directory);
	chains_serde(&slabs->chains, directory);
	return slabs;
}

/* A chain is sorted by height, so the segments that meet the edge are one run. */
static void
search_chain(const Column *pieces, Slice chain, const WindowEdge *edge, Search *search)
{
	for (uint32_t to = chain.to; chain.from < to;)
	{
		uint32_t middle = chain.from + (to - chain.from) / 2;
		Segment segment = piece_segment(search->pieces, column_get(pieces, middle));

		if (passes_below(&segment, edge))
			chain.from = middle + 1;
		else
			to = middle;
	}
	for (; chain.from < chain.to && !search_is_done(search); chain.from++)
	{
		uint32_t piece = column_get(pieces, chain.from);
		Segment segment = piece_segment(search->pieces, piece);

		if (passes_above(&segment, edge))
			return;
		if (entry_of(&segment, &search->window) == edge->entry)
			search_add(search, piece);
	}
}

static void
stab_at(const SlabSegmentTree *slabs, const WindowEdge *edge, const Search *search, Stab *stab)
{
	Slice all = {0, slabs->endpoints.by_lo.list.entries.count};

	segment_tree_stab(&slabs->tree, &slabs->endpoints, search->pieces, all, edge->cell, stab);
}

uint64_t
slab_tree_count_chains(const SlabSegmentTree *slabs, const WindowEdge *edge, const Search *search)
{
	uint64_t count = 0;
	Stab stab;

	stab_at(slabs, edge, search, &stab);
	for (uint32_t node = stab.leaf; node > 0; node /= 2)
		count += slice_size(column_slice(&slabs->chains.slab_starts, node));
	return count;
}

void
slab_tree_search(const SlabSegmentTree *slabs, const WindowEdge *edge, Search *search)
{
	const Chains *chains = &slabs->chains;
	Stab stab;

	stab_at(slabs, edge, search, &stab);
	for (uint32_t i = 0; i < stab.loose_count; i++)
	{
		Segment segment = piece_segment(search->pieces, stab.loose[i]);

		if (enters_through(&segment, edge, &search->window))
			search_add(search, stab.loose[i]);
	}
	for (uint32_t node = stab.leaf; node > 0; node /= 2)
	{
		Slice slab = column_slice(&chains->slab_starts, node);

		for (uint32_t chain = slab.from; chain < slab.to && !search_is_done(search); chain++)
			search_chain(&chains->pieces, column_slice(&chains->chain_starts, chain), edge, search);
	}
}
