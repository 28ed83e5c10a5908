/*
 * A segment tree whose canonical subsets are in order of height.  It finds the
 * segments that enter a window through an edge: O(log^2 n + k) if none cross,
 * in O(n log n) space.  Crossings add a binary search for each further chain.
 */
#ifndef GEOMQ_SLAB_SEGMENT_TREE_H
#define GEOMQ_SLAB_SEGMENT_TREE_H

#include "trees/segment_tree/segment_tree.h"
#include "trees/windowing/noncrossing_chains.h"
#include "trees/windowing/window_edge.h"

typedef struct SlabSegmentTree
{
	Endpoints endpoints;
	SegmentTree tree;
	Chains chains;
} SlabSegmentTree;

/* The pieces are one group, and have some length along the axis.  NULL if there are none. */
extern SlabSegmentTree *slab_tree_build(const BuildInput *input, const PieceGroups *groups,
										uint32_t axis);
extern SlabSegmentTree *slab_tree_serde(SlabSegmentTree *slabs, const Pieces *pieces, uint32_t axis,
										Directory *directory);
extern void slab_tree_search(const SlabSegmentTree *slabs, const WindowEdge *edge, Search *search);

/* The chains that the search would go through.  O(log n). */
extern uint64_t slab_tree_count_chains(const SlabSegmentTree *slabs, const WindowEdge *edge,
									   const Search *search);

#endif
