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

typedef struct Moment
{
	TransactionId xmax;
	uint32 in_progress;
	CommandId command;
	bool in_recovery;
} Moment;

static inline Moment
moment_of(Snapshot snapshot)
{
	bool in_recovery = snapshot->takenDuringRecovery;

	/* A standby lists all transactions as subtransactions. */
	return (Moment){snapshot->xmax, in_recovery ? (uint32) snapshot->subxcnt : snapshot->xcnt,
					snapshot->curcid, in_recovery};
}

static inline bool
moment_has_same_commits(Moment a, Moment b)
{
	return a.xmax == b.xmax && a.in_progress == b.in_progress && a.in_recovery == b.in_recovery;
}

static inline bool
moment_equal(Moment a, Moment b)
{
	return moment_has_same_commits(a, b) && a.command == b.command;
}

static inline bool
moment_precedes(Moment a, Moment b)
{
	if (a.xmax != b.xmax)
		return TransactionIdPrecedes(a.xmax, b.xmax);
	return a.in_progress > b.in_progress || a.command < b.command;
}

#endif
