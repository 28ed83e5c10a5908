/*
 * The tree for items on one axis, and for a value with an interval, such as rooms
 * and their bookings.
 *
 * It is an AxisIndex with a group for each label and, if there are two axes,
 * for each value on the first.  A query for one value costs one search more than
 * on a single axis; one for many values is left to the next tree, if there is one.
 *
 * The options are AXIS_ flags.  The pieces must be in the order of their
 * labels, values and starts.
 */
#ifndef GEOMQ_GROUPED_INTERVALS_H
#define GEOMQ_GROUPED_INTERVALS_H

#include "core/search/tree_ops.h"
#include "trees/multilevel/axis_index.h"

extern const TreeOps grouped_intervals_ops;

#endif
