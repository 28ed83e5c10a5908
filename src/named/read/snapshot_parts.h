/*
 * The part set that an index is under one snapshot.
 *
 * It is kept from statement to statement.  While the manifest stays the same, a
 * newer snapshot costs a look at the log, and the merging of what is new in it.
 */
#ifndef GEOMQ_SNAPSHOT_PARTS_H
#define GEOMQ_SNAPSHOT_PARTS_H

#include "index/query/part_set.h"
#include "named/catalog/catalog_cache.h"

/* Of a sound, locked index.  Good for this statement, and while named_epoch stays the same. */
extern const PartSet *snapshot_parts(NamedIndex *index, Snapshot snapshot);

/* Told of each change that this transaction logs. */
extern void snapshot_parts_note_write(Oid store, CommandId command);

extern void snapshot_parts_abort_subtransaction(void);
extern void snapshot_parts_end_transaction(void);

#endif
