/*
 * An R-tree of lines, for segments so long that bounding boxes say nothing.
 *
 * With the extent scaled into a unit square, a line that is not steep is a
 * point: its heights at the square's left and right sides, the "walls".  Its
 * height anywhere between is a blend of those, so a box of such points bounds
 * all its lines at the window.  Steep lines come after the others, with the axes
 * exchanged.  It takes about eight bytes a segment, and answers overlaps only.
 *
 * The heights are rounded, so a line that grazes the window gets the exact
 * test.  It has no worst-case bound; see core/search/visit_budget.h.
 */
#ifndef GEOMQ_DUAL_RTREE_H
#define GEOMQ_DUAL_RTREE_H

#include "core/search/tree_ops.h"

/* Whether it would do better on these segments than a tree of their boxes. */
extern bool dual_rtree_suits(const BuildInput *input);

/* The pieces must lie in the order of these; a new array. */
extern uint32_t *dual_places(const BuildInput *input);

extern const TreeOps dual_rtree_ops;

#endif
