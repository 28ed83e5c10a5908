/*
 * The questions that one index answers.
 *
 * A query may leave scratch memory with the host.  The everyday ones, with few
 * matches on items of one piece, allocate nothing.
 */
#ifndef GEOMQ_ANSWERS_H
#define GEOMQ_ANSWERS_H

#include "index/model/index.h"

/* Starts zeroed.  Only "low" is filled for integer ids, with the id itself. */
typedef struct IdList
{
	uint64_t *low;
	uint64_t *high;
	size_t count;
	size_t low_capacity;
	size_t high_capacity;
} IdList;

typedef struct RankedRow
{
	RowId id;
	Key weight;
} RankedRow;

typedef struct Explanation
{
	const char *structure;
	uint64_t matches;
	uint64_t steps;
	uint64_t bytes_read;
} Explanation;

extern uint64_t answer_count(const GeoIndex *index, const Probe *probe);
extern bool answer_any(const GeoIndex *index, const Probe *probe);

/* Appends to the list.  Returns the name of the structure that found them. */
extern const char *answer_ids(const GeoIndex *index, const Probe *probe, IdList *ids);

/* Sets the mark of each matching row, numbered as index_read_row takes them. */
extern void answer_mark_rows(const GeoIndex *index, const Probe *probe, bool *marks);

/* The index must be weighted. */
extern Sum answer_sum(const GeoIndex *index, const Probe *probe);

/* The first match by weight, NULL last, then id.  The weight is read only on request. */
extern bool answer_best(const GeoIndex *index, const Probe *probe, Direction direction, RowId *id,
						Key *weight);

/* The first "limit" matches in that order; returns how many there are. */
extern size_t answer_top(const GeoIndex *index, const Probe *probe, Direction direction,
						 uint64_t limit, RankedRow **rows);

/* For integer ids.  Appends those of the "limit" lightest matches, in that order. */
extern void answer_first_ids(const GeoIndex *index, const Probe *probe, uint64_t limit,
							 IdList *ids);

/* The same in the order of the values, for an index whose items are values on one axis. */
extern void answer_outermost_ids(const GeoIndex *index, const Probe *probe, bool greatest_first,
								 uint64_t limit, IdList *ids);

/* For integer ids.  Appends those of any "limit" matches, without finding all the others. */
extern void answer_some_ids(const GeoIndex *index, const Probe *probe, uint64_t limit, IdList *ids);

/* What answer_ids costs when nothing is cached. */
extern Explanation answer_explain(const GeoIndex *index, const Probe *probe);

extern int ranked_row_compare(const RankedRow *a, const RankedRow *b, Direction direction);

#endif
