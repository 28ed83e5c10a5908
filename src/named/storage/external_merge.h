/*
 * Merges more rows than fit in memory.  They come out ordered by label and then
 * along the first axis, in portions that each fit the budget.  So most queries
 * concern one of the resulting parts, and a removed row meets its added one.
 */
#ifndef GEOMQ_EXTERNAL_MERGE_H
#define GEOMQ_EXTERNAL_MERGE_H

#include "named/storage/merger.h"

typedef struct ExternalMerge ExternalMerge;

extern ExternalMerge *external_merge_begin(void);
extern void external_merge_add(ExternalMerge *sorter, Datum value, bool removed);

/*
 * Fills the merger with the next portion; false if there is none.  There is at
 * least one, provided that a value has been added.  The last call frees the sorter.
 */
extern bool external_merge_next(ExternalMerge *sorter, Merger *merger);

#endif
