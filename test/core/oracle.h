/*
 * The answers by brute force.  Nothing here calls the core.
 */
#ifndef GEOMQ_TEST_ORACLE_H
#define GEOMQ_TEST_ORACLE_H

#include "model.h"

typedef struct Matches
{
	size_t count;
	const Row **rows;
} Matches;

typedef struct Level
{
	Interval interval;
	uint64_t count;
	Weight sum;
} Level;

extern bool row_matches(const Model *model, const Row *row, const Query *query);
extern Matches find_matches(const Model *model, const Query *query);
extern Weight sum_matches(Matches matches);

/* By weight with NULL last, then by id. */
extern void rank_matches(Matches matches, Direction direction);

/*
 * The query's last interval, cut into the longest stretches of one count and sum.  With
 * "cover_only", counts stop at 1 and sums are NULL.
 */
extern size_t find_levels(const Model *model, const Query *query, bool cover_only, Level **levels);

/* NULL if all their sums are. */
extern Weight highest_sum(const Level *levels, size_t count);

#endif
