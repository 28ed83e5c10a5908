/*
 * When the log is merged into parts, and by whom.
 *
 * A writer that finds the log long folds it just before it commits.  By then it
 * runs no more queries, so it may take in entries that its snapshot does not
 * see.  One lock, which a writer never waits for, keeps folders apart.
 */
#ifndef GEOMQ_AUTOCOMPACT_H
#define GEOMQ_AUTOCOMPACT_H

#include "named/catalog/catalog_cache.h"

/* Waits until no other transaction can change the store's parts. */
extern void fold_lock(Oid store);

/* Takes the lock, and folds all there is: now, or at commit if the transaction keeps one snapshot.
 */
extern void fold_on_request(const NamedIndex *index);

/* A prepared transaction would keep the lock, so it folds only on request. */
extern void fold_before_commit(bool is_prepare);
extern void fold_end_transaction(void);

#endif
