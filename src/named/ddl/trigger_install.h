/*
 * Creates an index's internal triggers, and ties its objects together so that
 * they are dropped together.  None of this is dumped: a restore makes it anew.
 */
#ifndef GEOMQ_TRIGGER_INSTALL_H
#define GEOMQ_TRIGGER_INSTALL_H

#include "named/catalog/catalog_cache.h"

/* Leaves alone what is already right. */
extern NamedIndex *install_triggers(NamedIndex *index);
extern void install_table_triggers(const NamedIndex *index, const IndexTable *table);

/* Enables or disables those that a table has.  Its writers are locked out. */
extern void set_table_firing(const IndexTable *table, char firing);

/* A statement goes on with the triggers that the table had when it began. */
extern void require_no_open_write(Oid oid);

/*
 * Has the definition depend on the store's B-tree, so that a parallel restore
 * makes that first.  It must not name it, as release 1.0's did: REINDEX
 * CONCURRENTLY changes the OID, and mends dependencies but not conditions.
 */
extern void tie_definition_to_key(const NamedIndex *index);

#endif
