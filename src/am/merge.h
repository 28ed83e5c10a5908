/*
 * A merge turns entries into new parts, and swaps them in with one change to the
 * metapage.  A build, the upkeep after an insert, and VACUUM are all merges.
 */
#ifndef GEOMQ_AM_MERGE_H
#define GEOMQ_AM_MERGE_H

#include "access/genam.h"

#include "am/parts.h"

typedef struct Merge Merge;

/* What VACUUM knows to be dead, and how many such entries have been dropped. */
typedef struct DeadRows
{
	IndexBulkDeleteCallback contains;
	void *state;
	uint64 dropped;
} DeadRows;

/*
 * The caller holds the merge lock, or is building the index.  "dead" may be NULL.
 * The merge's own memory context is current until merge_finish.
 */
extern Merge *merge_begin(Relation index, const IndexColumns *columns, DeadRows *dead);

extern void merge_add(Merge *merge, const IndexEntry *entry);

/* Takes in the sealed pages of the pending list. */
extern void merge_take_pending(Merge *merge);

/*
 * Looks at the youngest part with a stamp of at most this, and takes it in if it
 * has dead entries, or fits together with another of about its size.  Returns its
 * stamp, or 0 if there is no such part.
 */
extern uint64 merge_review_part(Merge *merge, uint64 stamp);

/*
 * The last new parts swallow older ones, as far as this much memory builds them.
 * Returns the number of entries in all parts.
 */
extern uint64 merge_finish(Merge *merge, size_t memory);

#endif
