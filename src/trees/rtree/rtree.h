/*
 * A packed R-tree over pieces that lie in Hilbert order, 16 children a node.
 *
 * On everyday data it beats the trees with bounds, and it takes about a byte a
 * piece.  It has no worst-case bound; see core/search/visit_budget.h.
 */
#ifndef GEOMQ_RTREE_H
#define GEOMQ_RTREE_H

#include "core/search/tree_ops.h"

/* The option to do without the tree where nearly every search would give up. */
#define RTREE_IF_USEFUL 1

/* Whether an average point would lie in no more than this many of the tree's leaves. */
extern bool leaves_overlap_at_most(const BuildInput *input, double limit);

extern const TreeOps rtree_ops;

#endif
