/*
 * Follows TRUNCATE.  Emptying the source, or the store, rebuilds the index.
 * Emptying a partition logs its rows as removed, just before they go.
 */
#ifndef GEOMQ_TRUNCATE_TRIGGER_H
#define GEOMQ_TRUNCATE_TRIGGER_H

/* Whether this is a user's trigger that runs between the index's two. */
extern bool truncation_is_under_way(Oid store);

extern void truncation_note_write(Oid store);

/* Forgets what was begun in this subtransaction or a later one. */
extern void truncation_abandon(SubTransactionId subtransaction);

#endif
