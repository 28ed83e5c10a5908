/*
 * Partitions the rows of both sides into temporary files, when those of the build
 * side do not fit in memory.  README.md in src/nodes says why this is not quadratic.
 *
 * A row of the build side goes to one partition.  A probe waits in the first
 * that it may have a match in, and from there is passed on to the next.
 */
#ifndef GEOMQ_SPILL_H
#define GEOMQ_SPILL_H

#include "nodes/batch/key_bounds.h"
#include "nodes/batch/keyed_row.h"

/* How much memory rows take in a batch, with their trees, and how much there is. */
typedef struct MemoryPlan
{
	size_t budget;
	size_t per_piece[ROW_SHAPE_COUNT];
} MemoryPlan;

/* A build holds long keys three times. */
static inline size_t
row_memory(const MemoryPlan *plan, const KeyedRow *row, const RowKeys *keys)
{
	return (row->has_extras ? 3 : 1) * (size_t) row->size +
		   Max(keys->member_count, 1) * plan->per_piece[row->shape];
}

typedef struct Spill Spill;

/*
 * Takes the rows out of a buffer that has just outgrown the budget, and keeps the
 * buffer to load batches into.  The whole input is expected to be "growth" times as large.
 */
extern Spill *spill_begin(const RowFormat *format, const MemoryPlan *plan, RowBuffer *rows,
						  double growth);
extern void spill_add_row(Spill *spill, const KeyedRow *row, const RowKeys *keys);

/* False if no partition that is still to come may have a match for it. */
extern bool spill_pass_probe_on(Spill *spill, const KeyedRow *probe, const RowKeys *keys);

/*
 * Loads the next partition's rows into the buffer; false if there is none.  One that
 * is too large is divided instead, and leaves the buffer empty: its probes match
 * nothing, and so are passed on to its parts.  Unless "even_unprobed", partitions
 * without probes are skipped.
 */
extern bool spill_next_batch(Spill *spill, bool even_unprobed);

/* Of that partition.  A probe lasts until the next is read; NULL after the last. */
extern KeyedRow *spill_next_probe(Spill *spill);

/* The bounds last until the spill ends. */
extern const KeyBounds *spill_batch_bounds(const Spill *spill);
extern size_t spill_batch_memory(const Spill *spill);

extern uint64 spill_bytes_written(const Spill *spill);
extern void spill_end(Spill *spill);

#endif
