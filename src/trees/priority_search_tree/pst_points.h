/*
 * The priority search tree on points: (-infinity, x] by [y1, y2] in
 * O(log n + k) and linear space.  A window with a left side costs as much as
 * it would without.
 */
#ifndef GEOMQ_PST_POINTS_H
#define GEOMQ_PST_POINTS_H

#include "core/search/tree_ops.h"

extern const TreeOps pst_points_ops;

#endif
