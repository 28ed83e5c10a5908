/*
 * The first few of a probe's matches in some order: ORDER BY with LIMIT, min and max.
 *
 * A batch is sorted once, and the trees get each row's place as its priority.  So
 * the order can be on any types and any number of keys.  An as-of join, which
 * orders by the value that it searches, needs neither.
 */
#ifndef GEOMQ_FIRST_ROWS_H
#define GEOMQ_FIRST_ROWS_H

#include "nodes/match/matcher.h"

typedef struct SortKey
{
	Expr *value;
	Oid sort_operator;
	Oid collation;
	bool nulls_first;
} SortKey;

typedef struct FirstRows FirstRows;

extern FirstRows *first_rows_create(Matcher *matcher, const SortKey *keys, int key_count,
									uint32 limit);

/* Adds an index to the matcher's batch, of the rows that pass the filter, which may be NULL. */
extern void first_rows_build(FirstRows *first, ExprState *filter);

/* For each probe: begin, add each batch with the index that was built for it, and finish. */
extern void first_rows_begin(FirstRows *first);
extern void first_rows_add(FirstRows *first, const Batch *batch, const RowIndex *index);

/* Returns how many there are.  It changes the build side's columns in the scan slot. */
extern uint32 first_rows_finish(FirstRows *first);

/* Puts one of them in the scan slot. */
extern void first_rows_fetch(const FirstRows *first, uint32 position);

#endif
