/*
 * The fingerprint that a store keeps, and whether the index can be believed.
 *
 * The store's rows of hashes count together.  Only a rebuild takes INVALID_HASH
 * out of them, so one keeps the index out of use until the next.
 */
#ifndef GEOMQ_SOUNDNESS_H
#define GEOMQ_SOUNDNESS_H

#include "named/catalog/catalog_cache.h"
#include "named/storage/store.h"

/* What the store's snapshot sees of it, and a number that changes with the rows that hold it. */
extern Fingerprint fingerprint_of_store(Store *store);
extern uint64 fingerprint_version(Store *store);

/* Whether the store has been rebuilt in a way that its snapshot does not see. */
extern bool predates_a_rebuild(Store *store);

/*
 * Whether the newest state of the store has the catalog's fingerprint.  May put
 * a newer description in "index", whose tables the caller has not all locked.
 */
extern bool fingerprint_holds(NamedIndex **index);

/* Likewise, and every write is being followed. */
extern bool named_index_is_sound(NamedIndex **index);

/* Gives an emptied store the catalog's fingerprint. */
extern void fingerprint_start(const NamedIndex *index);

extern void fingerprint_append(Oid store, Fingerprint fingerprint);

/* Records the enum labels that are new to a sound index. */
extern void fingerprint_append_labels(NamedIndex *index);

/* Whether the newest state of the store has all these hashes. */
extern bool store_has_hashes(Oid store, Fingerprint hashes);

/* Takes some hashes out and puts others in.  The caller holds the fold lock. */
extern void fingerprint_replace(Oid oid, Fingerprint old_hashes, Fingerprint new_hashes);

/* Keeps the store from being believed until it is rebuilt. */
extern void fingerprint_invalidate(Oid store);

/*
 * Keeps this transaction alone from believing it, if the rows that it has just
 * stored were read with a snapshot that sees more than its own.
 */
extern void fingerprint_invalidate_for_self(Oid store, Snapshot used);

#endif
