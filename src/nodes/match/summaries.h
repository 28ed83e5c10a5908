/*
 * The aggregates of a probe's matches, from the trees alone.
 *
 * Each distinct input gets an index of its own, with only what its aggregates
 * need.  The results go into the scan slot's columns that are Aggrefs.
 */
#ifndef GEOMQ_SUMMARIES_H
#define GEOMQ_SUMMARIES_H

#include "nodes/match/matcher.h"

typedef struct Summaries Summaries;

/* The inputs are those of aggregate_inputs, as the plan has them. */
extern Summaries *summaries_create(Matcher *matcher, List *inputs, bool must_tell_matches);

/* Adds the indexes to the matcher's batch. */
extern void summaries_build(Summaries *summaries);

/* Whether a batch's rows are read again once its indexes are built. */
extern bool summaries_need_rows(const Summaries *summaries);

/* For each probe: begin, add each batch, and store. */
extern void summaries_begin(Summaries *summaries);
extern void summaries_add_matches(Summaries *summaries, const Batch *batch);
extern void summaries_store(Summaries *summaries);

/* Only with "must_tell_matches". */
extern bool summaries_have_matches(const Summaries *summaries);

/* Stores the aggregates of the one row in the scan slot, such as an outer join's row of NULLs. */
extern void summaries_store_own_row(Summaries *summaries);

#endif
