/*
 * Distances in GMP's rationals, and the nearest rows by sorting them all.
 */
#ifndef GEOMQ_TEST_DISTANCES_H
#define GEOMQ_TEST_DISTANCES_H

#include <gmp.h>

#include "index/query/part_set.h"
#include "model.h"

/* The square of the distance.  All must be finite. */
extern void true_square(mpq_t square, const double point[2], const Segment *segment);

extern int compare_with_root(double value, const mpq_t square);

/* Whether the estimate is as close to the root of that as the core promises. */
extern bool is_close(double estimate, const mpq_t square);

extern Window box_bounds(const Model *model, const Box *box);

/* A segment itself, and of a box its nearest point. */
extern Segment nearest_part(const Model *model, const Box *box, const double point[2]);

/* Measures on one of the query's axes, or in the plane.  A difference ends the program. */
extern void compare_nearest(const Model *model, const PartSet *set, Query query);

#endif
