#include "postgres.h"

#include "access/xact.h"
#include "utils/inval.h"
#include "utils/snapmgr.h"

#include "core/base/host.h"
#include "named/catalog/soundness.h"
#include "named/util/snapshot_key.h"

/* The number of a row of hashes that holds for everyone.  Any other is the one writer it is for. */
#define FOR_ALL 0

Fingerprint
fingerprint_of_store(Store *store)
{
	int64 self = current_writer_if_any();
	int64 *hashes = NULL;
	size_t capacity = 0;
	int total = 0;

	store_seek_rows(store, WRITER_FINGERPRINT, FOR_ALL, PG_INT64_MAX);
	while (store_next(store, ForwardScanDirection))
	{
		int64 number = store_key(store).number;
		int count;

		if (number != FOR_ALL && (number != self || store->snapshot == SnapshotSelf))
			continue;

		const int64 *details = store_details(store, &count);

		RESERVE(hashes, capacity, (size_t) total + count);
		memcpy(hashes + total, details, count * sizeof(int64));
		total += count;
	}
	return fingerprint_from_hashes(hashes, total);
}

int
fingerprint_row_count(Store *store)
{
	int count = 0;

	store_seek_rows(store, WRITER_FINGERPRINT, FOR_ALL, PG_INT64_MAX);
	while (store_next(store, ForwardScanDirection))
		count++;
	return count;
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
 * ATTACH PARTITION changes the catalog and the store together, and waits for no
 * reader or writer.  So a difference counts only if the catalog was read afresh
 * between two equal readings of the store.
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

	if (lacking.count > 0)
		fingerprint_append(index->store, lacking);
	index->has_all_labels = true;
}

void
fingerprint_replace_hash(Oid oid, int64 old_hash, int64 new_hash)
{
	Fingerprint stored = newest_fingerprint(oid);

	if (!fingerprint_has(stored, old_hash))
		return;
	for (int i = 0; i < stored.count; i++)
		if (stored.hashes[i] == old_hash)
			stored.hashes[i] = new_hash;

	Store *store = store_open(oid, RowExclusiveLock, SnapshotSelf);

	store_seek_rows(store, WRITER_FINGERPRINT, FOR_ALL, FOR_ALL);
	while (store_next(store, ForwardScanDirection))
		store_delete(store, store->slot->tts_tid);
	store_close(store);
	fingerprint_append(oid, fingerprint_from_hashes(stored.hashes, stored.count));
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
