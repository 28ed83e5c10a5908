/*
 * What an index's contents rest on besides the table's rows: that its triggers
 * were never off, and that its functions and types mean what they did.
 *
 * A fingerprint has a hash for each such piece of the catalog.  A store keeps the
 * one it was built under and is believed only while the catalog gives the same,
 * so no change has to be caught as it happens.  The one difference allowed is a
 * new enum label, which the first writer after it records.
 *
 * The hashes are stored, so what goes into one never changes.  Odd hashes are
 * those of release 1.0.  Even ones came later, and are not asked of a store that
 * was built without them.
 */
#ifndef GEOMQ_FINGERPRINT_H
#define GEOMQ_FINGERPRINT_H

#include "named/catalog/named_index.h"

/* In a store, a hash that no catalog gives. */
#define INVALID_HASH 0

/* In every fingerprint that has the even hashes. */
#define EVEN_HASHES_MARK 2

/* Sets the index's fingerprint and labels, and notes which changes to the catalog concern it. */
extern void fingerprint_compute(NamedIndex *index);

/* The share of one of its tables in that, and of its definition. */
extern Fingerprint fingerprint_of_table(NamedIndex *index, const IndexTable *table);
extern int64 hash_of_definition(const IndexTrigger *definition);

/* From pointers to hashes, in any order and with repeats. */
extern Fingerprint fingerprint_from_list(List *list);

extern bool fingerprint_has(Fingerprint fingerprint, int64 hash);
extern bool fingerprint_has_all(Fingerprint whole, Fingerprint part);
extern bool fingerprint_equal(Fingerprint a, Fingerprint b);
extern Fingerprint fingerprint_union(Fingerprint a, Fingerprint b);
extern Fingerprint fingerprint_minus(Fingerprint a, Fingerprint b);

/* The catalog's hashes that a store should have and does not. */
extern Fingerprint fingerprint_lacking(const NamedIndex *index, Fingerprint stored);

/* Whether a store with this fingerprint can be believed. */
extern bool fingerprint_matches(const NamedIndex *index, Fingerprint stored);

/* Likewise, but it may have other hashes too. */
extern bool fingerprint_suffices(const NamedIndex *index, Fingerprint stored);

#endif
