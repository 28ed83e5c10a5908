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
	size_t planned_batch; /* if they spill; less than the budget, so that few are divided again */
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
typedef struct Partition Partition;

/*
 * Takes the rows out of a buffer that has just outgrown the budget, and keeps the
 * buffer to load batches into.  The whole input is expected to be "growth" times as large.
 */
extern Spill *spill_begin(const RowFormat *format, const MemoryPlan *plan, RowBuffer *rows,
						  double growth);
extern void spill_add_row(Spill *spill, const KeyedRow *row, const RowKeys *keys);

/* The first partition still to come that may have a match for the probe; NULL if there is none. */
extern Partition *spill_next_stop(Spill *spill, const RowKeys *keys);
extern void spill_add_probe(Spill *spill, Partition *partition, const KeyedRow *probe);

/* Before any probe is added: appends the next partition to the buffer, if it takes no more than
 * this. */
extern bool spill_append_batch(Spill *spill, size_t room);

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
