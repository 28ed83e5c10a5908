/*
 * The indexes whose tables this backend is truncating.  Between an index's
 * BEFORE and AFTER triggers, its store does not match the table.
 */
#ifndef GEOMQ_TRUNCATE_STATE_H
#define GEOMQ_TRUNCATE_STATE_H

typedef struct Truncation
{
	Oid store;
	SubTransactionId subtransaction;
	bool needs_rebuild;
} Truncation;

/* NULL if there is none. */
extern Truncation *truncation_find(Oid store);
extern Truncation *truncation_begin(Oid store);

/* The struct stays readable until the transaction ends. */
extern void truncation_end(Truncation *truncation);

/* Whether this is a user's trigger that runs between the index's two. */
extern bool truncation_is_under_way(Oid store);

extern void truncation_note_write(Oid store);

/* Forgets what was begun in this subtransaction or a later one. */
extern void truncation_abandon(SubTransactionId subtransaction);

#endif
