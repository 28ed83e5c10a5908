/*
 * Gathers index values of added and of removed rows into one builder for each.
 */
#ifndef GEOMQ_MERGER_H
#define GEOMQ_MERGER_H

#include "index/build/builder.h"

/*
 * Gathered rows take in each part that is at most this many times their size.
 * Larger gives queries fewer parts to ask, and builds each row more often.
 */
#define MERGE_GROWTH 8

typedef struct Merger
{
	MemoryContext context;
	Structure structure;
	Builder *builders[2]; /* of added and of removed rows; NULL until the first value */
} Merger;

/* It lives under the current memory context. */
extern Merger merger_begin(Structure structure);

/* Makes the builders, if there are none yet. */
extern void merger_use_type(Merger *merger, const ItemType *type);

extern void merger_add(Merger *merger, Datum value, bool removed);
extern void merger_subtract(Merger *merger);

extern uint64 merger_rows(const Merger *merger);
extern size_t merger_memory(const Merger *merger);

/* NULL if there are no such rows, skipped or not. */
extern const Builder *merger_result(const Merger *merger, bool removed);

/* Empties it for further use. */
extern void merger_clear(Merger *merger);
extern void merger_end(Merger *merger);

/* Reads a value past the cache, where it would push out others that have a future. */
extern const GeoIndex *open_whole(Datum value);

#endif
