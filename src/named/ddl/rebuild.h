/*
 * Brings an index into line with the catalog.  Callers have checked who asks.
 */
#ifndef GEOMQ_REBUILD_H
#define GEOMQ_REBUILD_H

#include "named/catalog/catalog_cache.h"

/*
 * Mends the triggers and builds the index anew.  Writers wait; readers do not.
 * Returns the number of rows that have no item.
 */
extern uint64 named_index_rebuild(NamedIndex *index);

/* Likewise for a new index, with a notice of those rows. */
extern void named_index_build(NamedIndex *index);

/*
 * Likewise, for a statement that has other business.  If the index needed a
 * refresh already and cannot be built, it stays so and the statement goes on.
 */
extern void named_index_rebuild_if_possible(NamedIndex *index);

/* Runs work that keeps an index in step.  If it fails, the index needs a refresh. */
extern void follow_if_possible(Oid store, void (*follow)(void *), void *argument);

/* Gives the store to the source's owner. */
extern NamedIndex *follow_new_owner(NamedIndex *index);

/* Takes in new partitions, if nothing else is amiss. */
extern NamedIndex *follow_new_partitions(NamedIndex *index);

#endif
