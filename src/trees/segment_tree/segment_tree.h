/*
 * Bentley's segment tree: each interval is in the canonical subsets of the
 * O(log n) nodes that make it up, and those over a cell are the subsets on one
 * path.  O(log n) to find the path, and O(n log n) space for the subsets.
 *
 * This is the skeleton, a heap in an array.  What is kept for a subset is up to
 * its user: a list in canonical_lists.h, the next axis in multilevel_tree.h,
 * and segments in order of height in slab_segment_tree.h.
 *
 * A leaf is 64 elementary intervals, not one.  Intervals that start or end
 * within a leaf are found in the sorted endpoints instead, which saves every
 * interval six levels, and short ones all of them.
 */
#ifndef GEOMQ_SEGMENT_TREE_H
#define GEOMQ_SEGMENT_TREE_H

#include "core/search/endpoints.h"

#define LEAF_BITS 6
#define COARSE_LEAF_BITS 9 /* for a tree that is seldom asked */

/* Node i has the parent i / 2; with m leaves, they are the nodes m to 2m - 1. */
typedef struct SegmentTree
{
	uint32_t leaf_bits;
	Column started_before; /* for each leaf, and one more */
	Column node_starts;
} SegmentTree;

typedef struct Stab
{
	uint32_t leaf; /* the path runs from this node up to 1 */

	/* The pieces over the cell that are in no subset on the path. */
	uint32_t loose_count;
	uint32_t loose[1 << COARSE_LEAF_BITS];
} Stab;

/* Both orders must keep their pieces.  Returns the subsets, a group for each node. */
extern PieceGroups segment_tree_build(SegmentTree *tree, const BuildInput *input,
									  const EndpointsInput *sorted, uint32_t leaf_bits);
extern void segment_tree_serde(SegmentTree *tree, Directory *directory);
extern void segment_tree_stab(const SegmentTree *tree, const Endpoints *endpoints,
							  const Pieces *pieces, Slice group, uint32_t cell, Stab *stab);

#endif
