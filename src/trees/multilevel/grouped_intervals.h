/*
 * One line for each label and, if there are two axes, for each value on the
 * first: rooms and their bookings.  A query for one value costs a search more
 * than one on a single axis.  The options are the line's features.
 *
 * The pieces must be in the order of their labels, values and starts.
 */
#ifndef GEOMQ_GROUPED_INTERVALS_H
#define GEOMQ_GROUPED_INTERVALS_H

#include "core/search/tree_ops.h"
#include "trees/multilevel/axis_index.h"

extern const TreeOps grouped_intervals_ops;

#endif
