/*
 * The values that one end of a span takes, from the planner's statistics.
 */
#ifndef GEOMQ_DISTRIBUTION_H
#define GEOMQ_DISTRIBUTION_H

#include "nodes/pathnodes.h"

#include "nodes/conditions/dimension.h"

typedef struct Distribution Distribution;

/* NULL if there are no statistics, or if the values do not lie on a line of numbers. */
extern Distribution *distribution_of_end(PlannerInfo *root, const Operand *operand, int end);

/* The chance that a value of the first is below one of the second. */
extern double chance_below(const Distribution *build, const Distribution *probe, bool or_equal);

#endif
