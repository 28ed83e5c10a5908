/*
 * What an index's contents rest on besides the table's rows: that its triggers
 * were never off, and that its functions and types mean what they did.
 *
 * Each fact is a hash.  A store keeps those it was built under and is believed
 * only while the catalog gives the same, so no change has to be caught as it
 * happens.  The hashes are stored: hash the same things in every release.
 */
#ifndef GEOMQ_FINGERPRINT_H
#define GEOMQ_FINGERPRINT_H

#include "named/catalog/named_index.h"
#include "named/storage/store.h"

/* Also notes in the index which changes to the catalog concern it. */
extern Fingerprint fingerprint_of_catalog(NamedIndex *index, const IndexTrigger *definition);

/* Those that the store's snapshot sees. */
extern Fingerprint fingerprint_of_store(Store *store);

/* Whether the newest ones in the store are the catalog's. */
extern bool fingerprint_holds(const NamedIndex *index);

extern bool fingerprint_equal(Fingerprint a, Fingerprint b);
extern Fingerprint fingerprint_minus(Fingerprint a, Fingerprint b);

extern void fingerprint_append(Oid store, Fingerprint fingerprint);

/* Keeps the store from being believed until it is rebuilt. */
extern void fingerprint_invalidate(Oid store);

/*
 * Says that this transaction has stored rows that its own snapshot does not
 * see, if that is so.  They were read with the given snapshot.
 */
extern void fingerprint_invalidate_for_self(Oid store, Snapshot used);

#endif
