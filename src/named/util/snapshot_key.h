/*
 * Enough of a snapshot to tell whether another sees the same rows.
 *
 * The running transactions are compared one by one, since their number proves
 * nothing: one that is being prepared is listed twice.  Equal snapshots may list
 * them in different orders, which costs the caller a needless look at the log.
 */
#ifndef GEOMQ_SNAPSHOT_KEY_H
#define GEOMQ_SNAPSHOT_KEY_H

#include "access/transam.h"
#include "utils/snapshot.h"

typedef struct SnapshotKey
{
	TransactionId xmax;
	CommandId command;
	bool in_recovery;
	uint32 running_count;
	TransactionId *running;
} SnapshotKey;

/* The result points into the snapshot. */
static inline SnapshotKey
snapshot_key_of(Snapshot snapshot)
{
	/* A standby lists all transactions as subtransactions. */
	bool in_recovery = snapshot->takenDuringRecovery;

	return (SnapshotKey){.xmax = snapshot->xmax,
						 .command = snapshot->curcid,
						 .in_recovery = in_recovery,
						 .running_count = in_recovery ? (uint32) snapshot->subxcnt : snapshot->xcnt,
						 .running = in_recovery ? snapshot->subxip : snapshot->xip};
}

/* Replaces "kept", which starts as zeros, by a copy that outlasts the snapshot. */
static inline void
snapshot_key_keep(SnapshotKey *kept, SnapshotKey key, MemoryContext context)
{
	size_t size = key.running_count * sizeof(TransactionId);

	key.running = size > 0 ? memcpy(MemoryContextAlloc(context, size), key.running, size) : NULL;
	if (kept->running)
		pfree(kept->running);
	*kept = key;
}

static inline bool
snapshot_key_has_same_commits(SnapshotKey a, SnapshotKey b)
{
	return a.xmax == b.xmax && a.running_count == b.running_count &&
		   a.in_recovery == b.in_recovery &&
		   (a.running_count == 0 ||
			memcmp(a.running, b.running, a.running_count * sizeof(TransactionId)) == 0);
}

static inline bool
snapshot_key_equal(SnapshotKey a, SnapshotKey b)
{
	return a.command == b.command && snapshot_key_has_same_commits(a, b);
}

/* Exact as to commands, and a good guess as to commits. */
static inline bool
snapshot_key_precedes(SnapshotKey a, SnapshotKey b)
{
	return a.command < b.command || TransactionIdPrecedes(a.xmax, b.xmax) ||
		   (a.xmax == b.xmax && a.running_count > b.running_count);
}

#endif
