/*
 * Keeps what a store holds from SQL, and yet lets pg_dump read its table.
 *
 * Row security alone would fail the dump of any role that cannot bypass it.  So
 * the values are of the type geomq_opaque, which prints none of its bytes.  That
 * keeps them out of dumps, but not from a role that means to read them: it can
 * compare them, or copy them into a store of its own.  So the store has row
 * security, with no policy, if its source has or is granted to fewer roles.
 *
 * Extension 1.0 has no such type.  Its stores have bytea and row security.
 */
#ifndef GEOMQ_CONCEALMENT_H
#define GEOMQ_CONCEALMENT_H

/* Locks out everyone else, but only if there is something to change. */
extern void store_conceal(Oid store, Oid source);

/* The same after a GRANT or REVOKE on either.  Waits for another that has not committed. */
extern void store_conceal_after_grant(Oid store, Oid source);

#endif
