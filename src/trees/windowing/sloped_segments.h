/*
 * Windows on segments of any slope: O(log^2 n + k) if none cross, in O(n log n)
 * space.  It answers overlaps only.
 *
 * A range tree finds the segments that start in the window.  Those that enter
 * it through an edge come from a SlopedIntervalTree or a SlabSegmentTree along
 * the edge's axis.
 */
#ifndef GEOMQ_SLOPED_SEGMENTS_H
#define GEOMQ_SLOPED_SEGMENTS_H

#include "core/search/tree_ops.h"

/* The option to use the interval tree, and the segment tree only for what that leaves out. */
#define SLOPED_USE_INTERVAL_TREE 1

extern const TreeOps sloped_segments_ops;

#endif
