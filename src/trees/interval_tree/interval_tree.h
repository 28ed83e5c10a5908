/*
 * Edelsbrunner's interval tree: the intervals over a cell in O(log n + k), in
 * linear space.
 *
 * It needs no pointers.  Node v, counted from 1, has the vth start as its
 * centre, and is as high in the tree as v has trailing zeros, so every centre
 * is the median of the starts below it.  An interval belongs to the highest
 * node whose centre it contains.  Each node's intervals are a slice of two
 * lists, one by ascending start and one by descending end.
 */
#ifndef GEOMQ_INTERVAL_TREE_H
#define GEOMQ_INTERVAL_TREE_H

#include "core/search/endpoints.h"
#include "core/search/search.h"

typedef struct IntervalTree
{
	Column node_starts; /* into both lists */
	PieceList first_start_first;
	PieceList last_end_first;
} IntervalTree;

extern IntervalTree *interval_tree_build(const BuildInput *input, const EndpointsInput *sorted);
extern void interval_tree_serde(IntervalTree *tree, Directory *directory);

/*
 * Adds the intervals over the region's least cell on the axis, as one run a node.
 * "started" is the position of the group's first start after that cell.
 */
extern void interval_tree_stab(const IntervalTree *tree, uint32_t axis, Slice group,
							   uint32_t started, Search *search);

#endif
