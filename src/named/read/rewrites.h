/*
 * TRUNCATE and ALTER TABLE give a table a new file, whose rows all bear the id of
 * the transaction that made it.  A snapshot can then see other rows in the table
 * than were there when it was taken, which are those that it sees in the store.
 */
#ifndef GEOMQ_REWRITES_H
#define GEOMQ_REWRITES_H

#include "utils/snapshot.h"

#include "named/catalog/named_index.h"

/* Whether another transaction did so after the snapshot, which then misses rows. */
extern bool predates_a_rewrite(const NamedIndex *index, Snapshot snapshot);

/* Whether this one may have done so, and taken over rows that its snapshot did not see. */
extern bool may_follow_own_rewrite(const NamedIndex *index, Snapshot snapshot);

#endif
