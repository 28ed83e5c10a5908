#include "postgres.h"

#include "access/xact.h"
#include "catalog/pg_class.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "named/storage/compaction.h"
#include "named/util/names.h"
#include "named/write/autocompact.h"
#include "named/write/change_log.h"
#include "named/util/subtransaction.h"

static List *requested;

/* Not a lock on the relation, which would have to be shared with VACUUM. */
static bool
acquire(Oid store, bool wait)
{
	LOCKTAG tag;

	SET_LOCKTAG_OBJECT(tag, MyDatabaseId, RelationRelationId, store, 0);
	return LockAcquire(&tag, ExclusiveLock, false, !wait) != LOCKACQUIRE_NOT_AVAIL;
}

void
fold_lock(Oid store)
{
	LockRelationOid(store, RowExclusiveLock);
	acquire(store, true);
}

/* A commit waits for nothing, and a subtransaction that was rolled back has given its locks up. */
static NamedIndex *
find_unless_busy(Oid store)
{
	return ConditionalLockRelationOid(store, RowExclusiveLock) ? named_index_find(store) : NULL;
}

static bool
is_short(const LogTotals *log)
{
	return log->values < LONG_LOG_ENTRIES && log->rows < LONG_LOG_ROWS;
}

static bool
add_while_short(const StoredValue *entry, void *log)
{
	return totals_add(entry, log) && is_short(log);
}

static bool
log_is_long(Oid oid)
{
	Store *store = store_open(oid, RowExclusiveLock, SnapshotSelf);
	Manifest *manifest = manifest_read(store, 0);
	LogTotals log = {0};

	if (manifest)
		manifest_visit_log(store, manifest, 0, add_while_short, &log);
	store_close(store);
	return !is_short(&log);
}

static void
fold_if_due(void *argument)
{
	const NamedIndex *index = argument;

	if (acquire(index->store, false) && log_is_long(index->store))
		compact_as_due(index->store);
}

/* The writer's own work is sound whatever becomes of the fold. */
static void
try_to_fold(NamedIndex *index)
{
	const ErrorData *error = run_in_subtransaction(fold_if_due, index, KEEP_WORK);

	/* A transaction that its own reads have doomed is told so when it commits. */
	if (error == NULL || error->sqlerrcode == ERRCODE_T_R_SERIALIZATION_FAILURE)
		return;
	index->fold_has_failed = true;
	ereport(WARNING, (errcode(error->sqlerrcode),
					  errmsg("could not fold the changes to named index %s: %s",
							 name_for_people(index->store), error->message),
					  errhint("Call geomq_refresh_index with rebuild => true.")));
}

static void
fold_fully(const NamedIndex *index)
{
	Progress progress = progress_begin(index->source, index->store);

	log_flush();
	compact_fully(index->store, &progress);
	progress_end();
}

void
fold_on_request(const NamedIndex *index)
{
	fold_lock(index->store);
	if (!IsolationUsesXactSnapshot())
	{
		fold_fully(index);
		return;
	}

	MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);

	requested = list_append_unique_oid(requested, index->store);
	MemoryContextSwitchTo(caller);
}

void
fold_before_commit(bool is_prepare)
{
	ListCell *cell;

	if (requested == NIL && (log_stores_to_check() == NIL || is_prepare))
		return;

	/* Values that are stored out of line can be read only under some snapshot. */
	PushActiveSnapshot(GetTransactionSnapshot());
	foreach (cell, requested)
	{
		const NamedIndex *index = find_unless_busy(lfirst_oid(cell));

		if (index && acquire(index->store, false))
			fold_fully(index);
	}
	foreach (cell, is_prepare ? NIL : log_stores_to_check())
	{
		NamedIndex *index = find_unless_busy(lfirst_oid(cell));

		if (index && !index->fold_has_failed)
			try_to_fold(index);
	}
	PopActiveSnapshot();
}

void
fold_end_transaction(void)
{
	requested = NIL;
}
