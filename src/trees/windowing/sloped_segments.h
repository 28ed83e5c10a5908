/*
 * Windows on segments of any slope: O(log^2 n + k) if none cross.
 *
 * A range tree finds the segments that start in the window.  Those that enter
 * it through an edge come from stacks or from slabs, along the edge's axis.
 */
#ifndef GEOMQ_SLOPED_SEGMENTS_H
#define GEOMQ_SLOPED_SEGMENTS_H

#include "core/search/tree_ops.h"

/* The option to use stacks, and slabs only for what they leave out. */
#define SLOPED_USE_INTERVAL_TREE 1

extern const TreeOps sloped_segments_ops;

#endif
