/*
 * Multi-level range and segment trees: O(log^d n + k) on d axes, in
 * O(n log^(d-1) n) space.
 *
 * There is a level for each axis.  It splits the pieces that overlap the query
 * on its axis into O(log n) canonical subsets, and asks the next level about
 * each.  Those that start in the query come from a range tree with 16 children
 * a node; those over its first cell from a segment tree.  The last level is an
 * AxisIndex, whose flags are the options.  It answers overlaps only.
 */
#ifndef GEOMQ_MULTILEVEL_TREE_H
#define GEOMQ_MULTILEVEL_TREE_H

#include "core/search/tree_ops.h"
#include "trees/multilevel/axis_index.h"

/*
 * A further option, for a tree behind an R-tree.  If that will answer nearly
 * everything, this one leaves out its smallest nodes, and scans more.
 */
#define MULTILEVEL_MAY_BE_COARSE (1 << 16)

extern const TreeOps multilevel_tree_ops;

#endif
