#include "trees/segment_tree/canonical_lists.h"

CanonicalLists *
canonical_lists_build(const BuildInput *input, const EndpointsInput *sorted)
{
	CanonicalLists *lists = NEW_ZEROED(CanonicalLists, 1);
	PieceGroups subsets = segment_tree_build(&lists->tree, input, sorted, LEAF_BITS);

	piece_list_build(&lists->subsets, input, subsets.pieces, subsets.count, LIST_BEST);
	groups_free(&subsets);
	return lists;
}

void
canonical_lists_serde(CanonicalLists *lists, Directory *directory)
{
	segment_tree_serde(&lists->tree, directory);
	piece_list_serde(&lists->subsets, directory);
}

void
canonical_lists_stab(const CanonicalLists *lists, const Endpoints *endpoints, Slice group,
					 uint32_t cell, Search *search)
{
	Stab stab;

	segment_tree_stab(&lists->tree, endpoints, search->pieces, group, cell, &stab);
	for (uint32_t node = stab.leaf; node > 0; node /= 2)
		search_add_run(search, &lists->subsets, column_slice(&lists->tree.node_starts, node));
	for (uint32_t i = 0; i < stab.loose_count; i++)
		search_add(search, stab.loose[i]);
}
