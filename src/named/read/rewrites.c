#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/pg_class.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"

#include "named/read/rewrites.h"
#include "named/storage/store.h"

/*
 * The snapshot sees two versions of the pg_class row if this transaction has
 * updated one that is newer than the snapshot.  A version that this transaction
 * replaced is seen only by its own older cursors, for which the store is right.
 */
static bool
sees_older_file(Relation catalog, const IndexTable *table, Snapshot snapshot)
{
	ScanKeyData key;
	bool sees = false;

	ScanKeyInit(&key, Anum_pg_class_oid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(table->oid));

	SysScanDesc scan = systable_beginscan(catalog, ClassOidIndexId, true, snapshot, 1, &key);

	for (HeapTuple row; (row = systable_getnext(scan)) != NULL;)
		sees |= ((Form_pg_class) GETSTRUCT(row))->relfilenode != table->file &&
				!TransactionIdIsCurrentTransactionId(HeapTupleHeaderGetUpdateXid(row->t_data));
	systable_endscan(scan);
	return sees;
}

bool
predates_a_rewrite(const NamedIndex *index, Snapshot snapshot)
{
	if (TransactionIdPrecedes(index->newest_change, snapshot->xmin))
		return false;

	Relation catalog = table_open(RelationRelationId, AccessShareLock);
	bool predates = false;
	ListCell *cell;

	foreach (cell, index->tables)
		predates = predates || sees_older_file(catalog, lfirst(cell), snapshot);
	table_close(catalog, AccessShareLock);
	return predates;
}

static bool
has_unseen_row(Store *store, int64 first_writer, int64 last_writer, Snapshot snapshot)
{
	store_seek_writers(store, first_writer, last_writer);
	while (store_next(store, ForwardScanDirection))
	{
		TransactionId writer =
			HeapTupleHeaderGetXmin(ExecFetchSlotHeapTuple(store->slot, false, NULL)->t_data);

		if (!TransactionIdIsCurrentTransactionId(writer) && XidInMVCCSnapshot(writer, snapshot))
			return true;
	}
	return false;
}

/* A parallel worker cannot tell a rewrite from another change to pg_class, so any counts. */
bool
may_follow_own_rewrite(const NamedIndex *index, Snapshot snapshot)
{
	bool has_altered = false;
	ListCell *cell;

	if (!IsolationUsesXactSnapshot() || current_writer_if_any() == 0)
		return false;
	foreach (cell, index->tables)
		has_altered |= TransactionIdIsCurrentTransactionId(((IndexTable *) lfirst(cell))->version);
	if (!has_altered)
		return false;

	Store *store = store_open(index->store, AccessShareLock, SnapshotSelf);
	int64 self = current_writer_if_any();
	bool has_missed_writes = has_unseen_row(store, PG_INT64_MIN, self - 1, snapshot) ||
							 has_unseen_row(store, self + 1, PG_INT64_MAX, snapshot);

	store_close(store);
	return has_missed_writes;
}
