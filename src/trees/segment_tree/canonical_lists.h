/*
 * The segment tree that reports: each node keeps its canonical subset as a list.
 *
 * The lists lie end to end in one PieceList, in the order of the nodes.  A stab
 * is one run for each node on its path: O(log n + k), in O(n log n) space.
 */
#ifndef GEOMQ_CANONICAL_LISTS_H
#define GEOMQ_CANONICAL_LISTS_H

#include "core/search/search.h"
#include "trees/segment_tree/segment_tree.h"

typedef struct CanonicalLists
{
	SegmentTree tree;
	PieceList subsets;
} CanonicalLists;

extern CanonicalLists *canonical_lists_build(const BuildInput *input, const EndpointsInput *sorted);
extern void canonical_lists_serde(CanonicalLists *lists, Directory *directory);

/* Adds the group's intervals that lie over the cell. */
extern void canonical_lists_stab(const CanonicalLists *lists, const Endpoints *endpoints,
								 Slice group, uint32_t cell, Search *search);

#endif
