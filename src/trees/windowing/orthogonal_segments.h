/*
 * Windows on axis-parallel segments, as the textbook has them: O(log^2 n + k).
 *
 * A segment that meets a window either starts in it, which a range tree finds,
 * or crosses its left or its lower edge, and never both.  Crossings come from
 * an interval tree for each direction, with priority search trees at its nodes.
 * The range trees are a BoxCount's, so it also counts in O(log n).  O(n log n)
 * space.  It answers overlaps only.
 */
#ifndef GEOMQ_ORTHOGONAL_SEGMENTS_H
#define GEOMQ_ORTHOGONAL_SEGMENTS_H

#include "core/search/tree_ops.h"

extern const TreeOps orthogonal_segments_ops;

#endif
