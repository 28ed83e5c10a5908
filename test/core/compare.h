/*
 * Holds the core's answers against the oracle's.  A difference ends the program.
 */
#ifndef GEOMQ_TEST_COMPARE_H
#define GEOMQ_TEST_COMPARE_H

#include "index/query/part_set.h"
#include "model.h"

/* Asks every question of so many drawn queries, with and without vector instructions. */
extern void compare_answers(const Model *model, const PartSet *set, int query_count);

/* The index must verify, and give back the model's rows. */
extern void compare_contents(const Model *model, const GeoIndex *index);

#endif
