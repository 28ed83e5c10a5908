/*
 * Keeps batches in a temporary file and searches them there, through a cache of
 * small blocks.  It is for probes that come one at a time and so cannot wait for
 * their batch's turn, as those of a correlated subquery do.
 */
#ifndef GEOMQ_PAGED_FILE_H
#define GEOMQ_PAGED_FILE_H

#include "nodes/batch/batch.h"

/* It and its batches are in the current memory context. */
extern PagedFile *paged_file_create(size_t cache_size);
extern void paged_file_close(PagedFile *file);
extern uint64 paged_file_size(const PagedFile *file);

/* Writes out a batch that has no ranks, and returns one that reads from the file. */
extern Batch *paged_file_add(PagedFile *file, const Batch *batch, bool with_rows);

extern const KeyedRow *paged_row(const Batch *batch, uint64 id);

/* From a file, the row is a copy in the current memory context. */
static inline const KeyedRow *
batch_row(const Batch *batch, uint64 id)
{
	return batch->file ? paged_row(batch, id) : (const KeyedRow *) (batch->rows.bytes + id);
}

#endif
