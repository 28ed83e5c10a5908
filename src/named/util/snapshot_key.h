/*
 * Enough of a snapshot to tell whether another sees the same rows.
 *
 * While xmax stands still, transactions below it can only end.  So two
 * snapshots that have one xmax and equally many in progress agree on all.
 */
#ifndef GEOMQ_SNAPSHOT_KEY_H
#define GEOMQ_SNAPSHOT_KEY_H

#include "access/transam.h"
#include "utils/snapshot.h"

typedef struct SnapshotKey
{
	TransactionId xmax;
	uint32 in_progress;
	CommandId command;
	bool in_recovery;
} SnapshotKey;

static inline SnapshotKey
snapshot_key_of(Snapshot snapshot)
{
	bool in_recovery = snapshot->takenDuringRecovery;

	/* A standby lists all transactions as subtransactions. */
	return (SnapshotKey){snapshot->xmax, in_recovery ? (uint32) snapshot->subxcnt : snapshot->xcnt,
						 snapshot->curcid, in_recovery};
}

static inline bool
snapshot_key_has_same_commits(SnapshotKey a, SnapshotKey b)
{
	return a.xmax == b.xmax && a.in_progress == b.in_progress && a.in_recovery == b.in_recovery;
}

static inline bool
snapshot_key_equal(SnapshotKey a, SnapshotKey b)
{
	return snapshot_key_has_same_commits(a, b) && a.command == b.command;
}

static inline bool
snapshot_key_precedes(SnapshotKey a, SnapshotKey b)
{
	if (a.xmax != b.xmax)
		return TransactionIdPrecedes(a.xmax, b.xmax);
	return a.in_progress > b.in_progress || a.command < b.command;
}

#endif
