/*
 * Keeps what a store holds from SQL, and yet lets pg_dump read its table.
 *
 * Row security alone would fail the dump of any role that cannot bypass it.  So
 * the values are of the type geomq_opaque, which shows none of its bytes, and the
 * store has row security, with no policy, only if its source has.
 *
 * Extension 1.0 has no such type.  Its stores have bytea and row security.
 */
#ifndef GEOMQ_CONCEALMENT_H
#define GEOMQ_CONCEALMENT_H

/* Locks out everyone else, but only if there is something to change. */
extern void store_conceal(Oid store, Oid source);

#endif
