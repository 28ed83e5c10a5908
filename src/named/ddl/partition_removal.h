/*
 * Follows DROP TABLE and DETACH PARTITION.  Before the command runs, the rows of
 * the partitions that go are logged as removed, and their hashes are taken out of
 * the fingerprint.  The command then makes the catalog agree, or fails and undoes it.
 *
 * DETACH CONCURRENTLY takes two transactions.  This is part of the first, whose
 * commit is what hides the partition from new snapshots.
 */
#ifndef GEOMQ_PARTITION_REMOVAL_H
#define GEOMQ_PARTITION_REMOVAL_H

#include "nodes/parsenodes.h"

extern void before_drop_table(const DropStmt *statement);

/* The parent is locked as the command locks it, or is InvalidOid if there is none. */
extern void before_detach(Oid parent, const PartitionCmd *command);

#endif
