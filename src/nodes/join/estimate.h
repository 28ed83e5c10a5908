/*
 * How many pairs a range join finds.
 *
 * PostgreSQL takes a third of all pairs to pass each inequality, which is often
 * ten thousand times too many.  The histograms of the columns say better: the
 * ends of a table's intervals are sampled from the same rows, so the distance
 * between their histograms is the length of the intervals.
 */
#ifndef GEOMQ_ESTIMATE_H
#define GEOMQ_ESTIMATE_H

#include "nodes/join/join_path.h"

/* Sets the selectivity of a join that has been recognised. */
extern void estimate_selectivity(PlannerInfo *root, RangeJoin *join);

/* Lowers the rows of the join's relation, and of its paths so far, where statistics allow. */
extern void correct_row_estimate(const RangeJoin *join);

#endif
