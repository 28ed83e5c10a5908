/*
 * The fingerprint that a store keeps, and whether the index can be believed.
 *
 * The store's rows of hashes count together.  Between rebuilds they are only
 * added to, so one INVALID_HASH keeps the index out of use until the next.
 */
#ifndef GEOMQ_SOUNDNESS_H
#define GEOMQ_SOUNDNESS_H

#include "named/catalog/catalog_cache.h"
#include "named/storage/store.h"

/* What the store's snapshot sees of it, and in how many rows. */
extern Fingerprint fingerprint_of_store(Store *store);
extern int fingerprint_row_count(Store *store);

/*
 * Whether the newest state of the store has the catalog's fingerprint.  May put
 * a newer description in "index", whose tables the caller has not all locked.
 */
extern bool fingerprint_holds(NamedIndex **index);

/* Likewise, and every write is being followed. */
extern bool named_index_is_sound(NamedIndex **index);

extern void fingerprint_append(Oid store, Fingerprint fingerprint);

/* Records the enum labels that are new to a sound index. */
extern void fingerprint_append_labels(NamedIndex *index);

/* Puts one hash in the place of another, if the store has that.  Writers are locked out. */
extern void fingerprint_replace_hash(Oid store, int64 old_hash, int64 new_hash);

/* Keeps the store from being believed until it is rebuilt. */
extern void fingerprint_invalidate(Oid store);

/*
 * Keeps this transaction alone from believing it, if the rows that it has just
 * stored were read with a snapshot that sees more than its own.
 */
extern void fingerprint_invalidate_for_self(Oid store, Snapshot used);

#endif
