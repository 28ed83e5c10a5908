/*
 * An R-tree of lines, for segments so long that bounding boxes say nothing.
 *
 * With the extent scaled into a unit square, a line that is not steep is a
 * point: its heights at the two walls.  Its height anywhere between is a blend
 * of those, so a box of such points bounds all its lines at the window.  Steep
 * lines have a second tree, with the axes exchanged.
 *
 * The heights are rounded, and only pick candidates for the exact test.  Like
 * the box tree, this one gives up once it has spent more than O(log n + k).
 */
#ifndef GEOMQ_DUAL_TREE_H
#define GEOMQ_DUAL_TREE_H

#include "trees/tree.h"

extern const TreeKind dual_tree_kind;

#endif
