/*
 * Merges a store's log into its parts, and parts into each other.  The caller
 * holds the fold lock.
 *
 * What has been gathered takes in each part that is at most a few times its
 * size, so there are O(log n) parts below the memory budget and each row is
 * built O(log n) times.  Rows that are both added and removed drop out on the
 * way.  Parts too large for that are swept of removed rows, one at each fold,
 * or all sorted anew when the log is itself a fair share of the index.
 */
#ifndef GEOMQ_COMPACTION_H
#define GEOMQ_COMPACTION_H

#include "named/storage/manifest.h"
#include "named/util/progress.h"

/* Does work in proportion to the log, on average. */
extern void compact_as_due(Oid store);

/* Also merges all parts that fit in the budget together, and takes out removed rows. */
extern void compact_fully(Oid store, Progress *progress);

#endif
