/*
 * Counts the boxes that meet a window without finding them.  O(log n).
 *
 * On each axis, those that meet the window are those that start by its end,
 * less those that end before its start.  Multiplied out, that is four counts
 * of corners in a quadrant, each of which a cascade gives.
 */
#ifndef GEOMQ_CORNERS_H
#define GEOMQ_CORNERS_H

#include "trees/tree.h"

extern const TreeKind corners_kind;

#endif
