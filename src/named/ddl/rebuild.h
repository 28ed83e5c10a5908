/*
 * Brings an index into line with the catalog.  Callers have checked who asks.
 */
#ifndef GEOMQ_REBUILD_H
#define GEOMQ_REBUILD_H

#include "named/catalog/catalog_cache.h"

/* Whether the newest state of the index can be believed. */
extern bool named_index_is_sound(const NamedIndex *index);

/* Mends the triggers and builds the index anew.  Writers wait; readers do not. */
extern void named_index_rebuild(NamedIndex *index);

/* Gives the store to the source's owner. */
extern NamedIndex *follow_new_owner(NamedIndex *index);

/* Takes in new partitions, if nothing else is amiss. */
extern NamedIndex *follow_new_partitions(NamedIndex *index);

/* To be called when a label has just been added to some enum. */
extern void follow_new_label(NamedIndex *index);

#endif
