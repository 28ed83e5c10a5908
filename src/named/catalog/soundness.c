#include "postgres.h"

#include "access/htup_details.h"
#include "access/xact.h"
#include "common/hashfn.h"
#include "utils/inval.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "named/catalog/soundness.h"
#include "named/util/snapshot_key.h"

/* The number of a row of hashes that holds for everyone.  Any other is the one writer it is for. */
#define FOR_ALL 0

/* The number of the row that tells one build from another.  Release 1.0 wrote none. */
#define BUILD_STAMP (-1)

static List *
add_row(List *hashes, const Store *store)
{
	int count;
	const int64 *details = store_details(store, &count);
	int64 *copy = memcpy(palloc(count * sizeof(int64)), details, count * sizeof(int64));

	for (int i = 0; i < count; i++)
		hashes = lappend(hashes, &copy[i]);
	return hashes;
}

Fingerprint
fingerprint_of_store(Store *store)
{
	int64 self = current_writer_if_any();
	List *hashes = NIL;

	store_seek_rows(store, WRITER_FINGERPRINT, FOR_ALL, PG_INT64_MAX);
	while (store_next(store, ForwardScanDirection))
	{
		int64 number = store_key(store).number;

		if (number == FOR_ALL || (number == self && store->snapshot != SnapshotSelf))
			hashes = add_row(hashes, store);
	}
	return fingerprint_from_list(hashes);
}

/* No two rows have had the same place and the same writer. */
uint64
fingerprint_version(Store *store)
{
	uint64 version = 0;

	store_seek_rows(store, WRITER_FINGERPRINT, FOR_ALL, PG_INT64_MAX);
	while (store_next(store, ForwardScanDirection))
	{
		HeapTuple row = ExecFetchSlotHeapTuple(store->slot, false, NULL);

		version += hash_bytes_extended((const uint8 *) &row->t_self, sizeof row->t_self,
									   HeapTupleHeaderGetRawXmin(row->t_data));
	}
	return version;
}

static ItemPointerData
place_of_stamp(Store *store)
{
	store_seek_rows(store, WRITER_FINGERPRINT, BUILD_STAMP, BUILD_STAMP);
	return store_next(store, ForwardScanDirection) ? store->slot->tts_tid : (ItemPointerData){0};
}

bool
predates_a_rebuild(Store *store)
{
	Store *newest = store_open(RelationGetRelid(store->table), AccessShareLock, SnapshotSelf);
	ItemPointerData places[] = {place_of_stamp(store), place_of_stamp(newest)};

	store_close(newest);
	return ItemPointerCompare(&places[0], &places[1]) != 0;
}

static Fingerprint
newest_fingerprint(Oid oid)
{
	Store *store = store_open(oid, AccessShareLock, SnapshotSelf);
	Fingerprint fingerprint = fingerprint_of_store(store);

	store_close(store);
	return fingerprint;
}

/*
 * A change of partitions changes the catalog and the store together, and does not
 * wait for every reader and writer.  So a difference counts only if the catalog
 * was read afresh between two equal readings of the store.
 */
bool
fingerprint_holds(NamedIndex **index)
{
	Fingerprint stored = newest_fingerprint((*index)->store);

	while ((*index)->problem || !fingerprint_matches(*index, stored))
	{
		Fingerprint before = stored;

		if (fingerprint_has(stored, INVALID_HASH))
			return false;
		*index = named_index_reread(*index);
		stored = newest_fingerprint((*index)->store);
		if (fingerprint_equal(before, stored))
			return fingerprint_matches(*index, stored);
	}
	return true;
}

bool
named_index_is_sound(NamedIndex **index)
{
	if (!(*index)->is_current)
		*index = named_index_reread(*index);
	if (!(*index)->is_sound && fingerprint_holds(index))
		(*index)->is_sound = (*index)->problem == NULL;
	return (*index)->is_sound;
}

static void
write_hashes(Oid oid, int64 number, Fingerprint fingerprint)
{
	Store *store = store_open(oid, RowExclusiveLock, SnapshotSelf);

	Assert(fingerprint.count > 0);
	store_insert_details(store, (RowKey){WRITER_FINGERPRINT, number}, fingerprint.hashes,
						 fingerprint.count);
	store_close(store);

	/* Every backend forgets what it has found of the store, and so does this one on a rollback. */
	CacheInvalidateRelcacheByRelid(oid);
	CommandCounterIncrement();
}

void
fingerprint_start(const NamedIndex *index)
{
	write_hashes(index->store, BUILD_STAMP, (Fingerprint){1, &(int64){current_writer()}});
	write_hashes(index->store, FOR_ALL, index->fingerprint);
}

void
fingerprint_append(Oid store, Fingerprint fingerprint)
{
	write_hashes(store, FOR_ALL, fingerprint);
}

void
fingerprint_append_labels(NamedIndex *index)
{
	Assert(index->is_sound);
	if (index->labels.count == 0 || index->has_all_labels)
		return;

	Fingerprint lacking = fingerprint_lacking(index, newest_fingerprint(index->store));

	/* Any others are of a partition that has just left. */
	lacking = fingerprint_minus(lacking, fingerprint_minus(lacking, index->labels));
	if (lacking.count > 0)
		fingerprint_append(index->store, lacking);
	index->has_all_labels = true;
}

bool
store_has_hashes(Oid store, Fingerprint hashes)
{
	return fingerprint_has_all(newest_fingerprint(store), hashes);
}

/* Others may be adding rows, so each is read and deleted in one step. */
void
fingerprint_replace(Oid oid, Fingerprint old_hashes, Fingerprint new_hashes)
{
	Store *store = store_open(oid, RowExclusiveLock, SnapshotSelf);
	List *hashes = NIL;

	store_seek_rows(store, WRITER_FINGERPRINT, FOR_ALL, FOR_ALL);
	while (store_next(store, ForwardScanDirection))
	{
		hashes = add_row(hashes, store);
		store_delete(store, store->slot->tts_tid);
	}
	store_close(store);

	Fingerprint kept = fingerprint_minus(fingerprint_from_list(hashes), old_hashes);

	fingerprint_append(oid, fingerprint_union(kept, new_hashes));
	fingerprint_invalidate_for_self(oid, GetLatestSnapshot());
}

void
fingerprint_invalidate(Oid store)
{
	if (!fingerprint_has(newest_fingerprint(store), INVALID_HASH))
		write_hashes(store, FOR_ALL, (Fingerprint){1, &(int64){INVALID_HASH}});
}

void
fingerprint_invalidate_for_self(Oid store, Snapshot used)
{
	if (IsolationUsesXactSnapshot() &&
		!snapshot_key_has_same_commits(snapshot_key_of(used),
									   snapshot_key_of(GetTransactionSnapshot())))
		write_hashes(store, current_writer(), (Fingerprint){1, &(int64){INVALID_HASH}});
}
