/*
 * One line for each label and, if there are two axes, for each value on the
 * first: rooms and their bookings.  A query for one value costs a search more
 * than one on a single axis.  The options are the line's features.
 *
 * The pieces must be in the order of their labels, values and starts.
 */
#ifndef GEOMQ_TRACKS_H
#define GEOMQ_TRACKS_H

#include "trees/line.h"
#include "trees/tree.h"

extern const TreeKind tracks_kind;

#endif
