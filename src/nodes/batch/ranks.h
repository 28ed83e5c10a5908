/*
 * Gives keys to values that have none of their own, by their order in one batch.
 */
#ifndef GEOMQ_RANKS_H
#define GEOMQ_RANKS_H

#include "nodes/batch/keyed_row.h"

/* The distinct values on each ranked axis, in order.  They point into the rows. */
typedef struct Ranks
{
	uint32 counts[MAX_AXES];
	Datum *values[MAX_AXES];
} Ranks;

extern Ranks ranks_build(const RowFormat *format, const RowBuffer *rows);

/* Replaces the values in a row's keys by keys that sort as they do among the batch's. */
extern void ranks_apply(const Ranks *ranks, const KeyLayout *layout, JoinSide side, RowKeys *keys);

#endif
