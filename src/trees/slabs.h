/*
 * Windows on segments of any slope: O(log^2 n + k) if none cross.
 *
 * Followed from its left end, a segment starts in the window, or enters it
 * through the left, the lower or the upper edge.  A range tree finds the first
 * kind.  An edge is a stab in a segment tree whose canonical subsets are in
 * order of height.  Each segment is reported only where it enters.
 */
#ifndef GEOMQ_SLABS_H
#define GEOMQ_SLABS_H

#include "trees/tree.h"

extern const TreeKind slabs_kind;

#endif
