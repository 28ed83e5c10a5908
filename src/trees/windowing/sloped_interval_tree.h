/*
 * An interval tree whose nodes are in order of height.  It finds the segments
 * that enter a window through an edge: O(log^2 n + k), in linear space.
 *
 * The segments of a node all pass its centre.  If none cross, those that reach
 * an edge are in the same order there, so the node's priority search tree can
 * find where they stop passing below it, and where they start passing above.
 * A node in which some do cross is left to slab_segment_tree.h.
 */
#ifndef GEOMQ_SLOPED_INTERVAL_TREE_H
#define GEOMQ_SLOPED_INTERVAL_TREE_H

#include "trees/windowing/interval_pst.h"
#include "trees/windowing/window_edge.h"

typedef struct SlopedIntervalTree
{
	IntervalNodes interval_nodes;
	PieceList list;
} SlopedIntervalTree;

/* Returns, as one group, the segments with some length along the axis that it leaves out. */
extern PieceGroups sloped_interval_tree_build(SlopedIntervalTree *tree, const BuildInput *input,
											  uint32_t axis);
extern void sloped_interval_tree_serde(SlopedIntervalTree *tree, Directory *directory);
extern void sloped_interval_tree_search(const SlopedIntervalTree *tree, const WindowEdge *edge,
										Search *search);

#endif
