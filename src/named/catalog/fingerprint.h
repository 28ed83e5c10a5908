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

#include "named/catalog/trigger_lookup.h"
#include "named/storage/store.h"

/* In order, without repeats. */
typedef struct Facts
{
	int count;
	int64 *hashes;
} Facts;

struct NamedIndex;

/* Also notes in the index which changes to the catalog concern it. */
extern Facts facts_of_catalog(struct NamedIndex *index, const IndexTrigger *definition);

/* Those that the store's snapshot sees. */
extern Facts facts_of_store(Store *store);

/* Whether the newest ones in the store are the catalog's. */
extern bool facts_hold(const struct NamedIndex *index);

extern bool facts_equal(Facts a, Facts b);
extern Facts facts_minus(Facts a, Facts b);

extern void facts_append(Oid store, Facts facts);

/* Keeps the store from being believed until it is rebuilt. */
extern void facts_spoil(Oid store);

/*
 * Says that this transaction has stored rows that its own snapshot does not
 * see, if that is so.  They were read with the given snapshot.
 */
extern void facts_note_foresight(Oid store, Snapshot used);

#endif
