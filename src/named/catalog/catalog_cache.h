/*
 * What the catalog says of each named index, cached until it changes.
 */
#ifndef GEOMQ_CATALOG_CACHE_H
#define GEOMQ_CATALOG_CACHE_H

#include "storage/lockdefs.h"

#include "named/catalog/fingerprint.h"
#include "named/catalog/named_index.h"

/* Advances whenever a resolved name may have stopped being right. */
extern uint64 named_epoch;

extern void catalog_cache_init(void);

/* NULL unless the relation is a store.  The result lasts until the transaction ends. */
extern NamedIndex *named_index_find(Oid store);

/* Likewise, with its tables and its store locked.  Only the owner may keep others out. */
extern NamedIndex *named_index_lock(Oid store, LOCKMODE mode);

/* Likewise by name.  An unknown one is an error unless "missing_ok". */
extern NamedIndex *named_index_lock_name(const text *name, LOCKMODE mode, bool missing_ok);

/* These read the catalog again, and lock nothing.  The second first ends the current command. */
extern NamedIndex *named_index_reread(NamedIndex *index);
extern NamedIndex *named_index_reload(NamedIndex *index);

extern void catalog_cache_end_transaction(void);

#endif
