/*
 * The inner nodes of a packed R-tree, whose shape follows from its size.
 *
 * Level 0 bounds blocks of 16 boxes, level 1 blocks of those, and so on.  A
 * node is, for each axis, its children's least cells and then their greatest.
 */
#ifndef GEOMQ_RTREE_NODES_H
#define GEOMQ_RTREE_NODES_H

#include "core/format/simd.h"
#include "core/search/pieces.h"

typedef struct RTreeNodes
{
	uint32_t depth;
	Column levels[MAX_LEVELS];
} RTreeNodes;

typedef struct Bounds
{
	uint32_t least;
	uint32_t greatest;
} Bounds;

extern Bounds bounds_of(const uint32_t *lo, const uint32_t *hi, uint32_t count);

/* Looks at the input's cells only. */
extern void rtree_nodes_build(RTreeNodes *boxes, const BuildInput *input);
extern void rtree_nodes_serde(RTreeNodes *boxes, uint32_t count, Directory *directory);

/* Where a node has its children's least cells on an axis. */
static inline uint32_t
rtree_node_offset(uint32_t node, uint32_t axis, uint32_t axis_count)
{
	return (node * axis_count + axis) * 2 * NODE_SIZE;
}

static inline void
rtree_nodes_prefetch(const RTreeNodes *boxes, uint32_t level, uint32_t node, uint32_t axis_count)
{
	for (uint32_t axis = 0; axis < axis_count; axis++)
		column_prefetch(&boxes->levels[level], rtree_node_offset(node, axis, axis_count),
						2 * NODE_SIZE);
}

/* The children of a node that hold some of a slice of the boxes, which meets the node. */
static inline uint32_t
rtree_children_in(Slice slice, uint32_t level, uint32_t node)
{
	uint32_t bits = (level + 1) * NODE_BITS;
	uint32_t base = node * NODE_SIZE;
	uint32_t first = GREATER(slice.from >> bits, base) - base;
	uint32_t last = LESSER((slice.to - 1) >> bits, base + NODE_SIZE - 1) - base;

	return (2U << last) - (1U << first);
}

#endif
