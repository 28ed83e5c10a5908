#include "postgres.h"

#include "access/xact.h"
#include "utils/memutils.h"
#include "storage/lmgr.h"
#include "utils/snapmgr.h"

#include "named/write/truncate_state.h"
#include "named/read/open_parts.h"
#include "named/read/snapshot_parts.h"
#include "named/storage/manifest.h"
#include "named/util/snapshot_key.h"
#include "named/write/change_log.h"
#include "named/write/table_scan.h"
#include "pg/value/build_value.h"
#include "named/catalog/soundness.h"
#include "named/read/rewrites.h"
#include "named/util/names.h"

/* Past this many, a transaction's own entries are no longer looked at again by each statement. */
#define MANY_ENTRIES 128

/* An open cursor, or a statement that calls functions, gets its own, so as not to set the newest
 * back. */
enum
{
	KEPT_NEWEST,
	KEPT_OLDER,
	KEPT_COUNT
};

typedef struct SnapshotParts
{
	Oid store;
	MemoryContext context; /* holds all that follows */
	OpenParts *open_parts;
	Manifest *manifest; /* NULL if a newer snapshot must start afresh */
	uint64 fingerprint_version;

	/* The open parts have these entries, in order of key, and one's own below "first_own". */
	RowKey *entries;
	size_t entry_count;
	size_t entry_capacity;
	int64 first_own;

	SnapshotKey snapshot_key;
	bool is_complete; /* for that snapshot */
	bool is_in_use;   /* by this transaction */
} SnapshotParts;

typedef struct LogReading
{
	const SnapshotParts *parts;
	size_t known_count; /* of the entries that are open, those seen again */
	List *fresh;        /* StoredValues */
	RowKey *keys;
	size_t count;
	size_t capacity;
} LogReading;

static List *parts_in_use;

static void
clear(SnapshotParts *parts)
{
	MemoryContextReset(parts->context);
	*parts = (SnapshotParts){.store = parts->store,
							 .context = parts->context,
							 .snapshot_key = parts->snapshot_key,
							 .is_in_use = parts->is_in_use};
}

static bool
read_entry(const StoredValue *entry, void *argument)
{
	LogReading *reading = argument;
	const SnapshotParts *parts = reading->parts;

	if (reading->known_count < parts->entry_count &&
		row_key_compare(parts->entries[reading->known_count], entry->key) == 0)
		reading->known_count++;
	else
		reading->fresh = lappend(reading->fresh, stored_value_copy(entry));
	RESERVE(reading->keys, reading->capacity, reading->count + 1);
	reading->keys[reading->count++] = entry->key;
	return true;
}

static void
remember_entries(SnapshotParts *parts, const LogReading *reading, Snapshot snapshot)
{
	int64 self = current_writer_if_any();

	if (reading->count > MANY_ENTRIES && self != 0 && log_is_visible_to(snapshot->curcid))
		parts->first_own = next_entry_number();

	MemoryContext caller = MemoryContextSwitchTo(parts->context);

	RESERVE(parts->entries, parts->entry_capacity, reading->count);
	MemoryContextSwitchTo(caller);
	parts->entry_count = 0;
	for (size_t i = 0; i < reading->count; i++)
		if (reading->keys[i].writer != self || reading->keys[i].number >= parts->first_own)
			parts->entries[parts->entry_count++] = reading->keys[i];
}

/* False if the snapshot does not see every entry that is open. */
static bool
read_log(SnapshotParts *parts, Store *store, Manifest *manifest)
{
	LogReading reading = {.parts = parts};

	manifest_visit_log(store, manifest, parts->first_own, read_entry, &reading);
	if (reading.known_count < parts->entry_count)
		return false;

	/* An error must not leave half of the new entries to be added twice. */
	parts->manifest = NULL;
	open_parts_add_entries(parts->open_parts, reading.fresh, manifest->structure);
	remember_entries(parts, &reading, store->snapshot);
	parts->manifest = manifest;
	return true;
}

static bool
catch_up(SnapshotParts *parts, Store *store)
{
	if (parts->manifest == NULL)
		return false;

	const Manifest *manifest = manifest_read(store, parts->manifest->number);

	return manifest && manifest_equal(manifest, parts->manifest) &&
		   read_log(parts, store, parts->manifest);
}

static void
read_store(SnapshotParts *parts, Store *store)
{
	MemoryContext caller = MemoryContextSwitchTo(parts->context);
	Manifest *manifest = manifest_read(store, 0);
	ListCell *cell;

	if (manifest == NULL)
		store_fail_damaged(store, "It has no manifest.");
	parts->open_parts = open_parts_create();
	foreach (cell, manifest_parts(store, manifest))
		open_parts_add(parts->open_parts, lfirst(cell));
	MemoryContextSwitchTo(caller);
	read_log(parts, store, manifest);
}

static void
take_part(const Builder *builder, void *open_parts)
{
	open_parts_add_builder(open_parts, builder);
}

/* For the rare snapshot that no stored state answers for, such as one older than the index. */
static void
read_table(SnapshotParts *parts, NamedIndex *index, Snapshot snapshot)
{
	MemoryContext caller = MemoryContextSwitchTo(parts->context);

	parts->open_parts = open_parts_create();
	MemoryContextSwitchTo(caller);
	table_scan_run(&(TableScan){
		.index = index,
		.tables = list_concat_copy(index->tables, leaving_tables_seen(index, snapshot)),
		.snapshot = snapshot,
		.structure = structure_from_name(index->definition.structure),
		.take = take_part,
		.argument = parts->open_parts});
}

/*
 * Under READ COMMITTED, a statement that is under way goes on with the partitions
 * that it began with.  So the store may lack a new one, and have one that has left.
 * The second holds only if no rebuild came between, for then the store was sound.
 */
static bool
can_be_believed(NamedIndex *index, Store *store)
{
	Fingerprint stored = fingerprint_of_store(store);
	ListCell *cell;

	if (IsolationUsesXactSnapshot())
		return fingerprint_matches(index, stored);
	foreach (cell, index->tables)
		if (XidInMVCCSnapshot(((IndexTable *) lfirst(cell))->attached, store->snapshot))
			stored = fingerprint_union(stored, fingerprint_of_table(index, lfirst(cell)));
	return fingerprint_matches(index, stored) ||
		   (fingerprint_suffices(index, stored) && !predates_a_rebuild(store));
}

/* False if the snapshot sees no state of the store that can be believed. */
static bool
load_from_store(SnapshotParts *parts, NamedIndex *index, Snapshot snapshot)
{
	Store *store = store_open(index->store, AccessShareLock, snapshot);
	uint64 version = fingerprint_version(store);
	bool is_loaded = version == parts->fingerprint_version && catch_up(parts, store);

	if (!is_loaded)
	{
		clear(parts);
		is_loaded = can_be_believed(index, store);
		parts->fingerprint_version = version;
		if (is_loaded)
			read_store(parts, store);
	}
	store_close(store);
	return is_loaded;
}

/*
 * A table looks empty to a snapshot that predates its rewrite.  Under REPEATABLE
 * READ that is the table's answer, and so the index's.  Under READ COMMITTED it
 * is not: a query of the table would have locked it before taking its snapshot.
 */
static void
load(SnapshotParts *parts, NamedIndex *index, Snapshot snapshot)
{
	bool keeps_snapshot = IsolationUsesXactSnapshot();
	bool differs_from_store = truncation_is_under_way(index->store) ||
							  (keeps_snapshot && predates_a_rewrite(index, snapshot)) ||
							  (keeps_snapshot && leaving_tables_seen(index, snapshot) != NIL) ||
							  may_follow_own_rewrite(index, snapshot);

	if (!differs_from_store && load_from_store(parts, index, snapshot))
		return;
	if (!keeps_snapshot && predates_a_rewrite(index, snapshot))
		ereport(ERROR,
				(errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
				 errmsg("named index %s and its table were both rebuilt during this statement",
						name_for_people(index->store)),
				 errhint("Run the statement again.")));
	clear(parts);
	read_table(parts, index, snapshot);
}

static SnapshotParts *
choose_kept(NamedIndex *index, SnapshotKey snapshot_key)
{
	if (index->by_snapshot == NULL)
	{
		SnapshotParts *kept =
			MemoryContextAlloc(index->context, KEPT_COUNT * sizeof(SnapshotParts));

		for (int i = 0; i < KEPT_COUNT; i++)
			kept[i] = (SnapshotParts){.store = index->store,
									  .context = AllocSetContextCreate(index->context,
																	   "geomq snapshot parts",
																	   ALLOCSET_START_SMALL_SIZES)};
		index->by_snapshot = kept;
	}

	SnapshotParts *newest = &index->by_snapshot[KEPT_NEWEST];

	if (newest->open_parts == NULL || !snapshot_key_precedes(snapshot_key, newest->snapshot_key))
		return newest;

	SnapshotParts *older = &index->by_snapshot[KEPT_OLDER];

	if (!older->is_complete || !snapshot_key_equal(snapshot_key, older->snapshot_key))
		clear(older);
	return older;
}

static void
use(SnapshotParts *parts)
{
	MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);

	parts_in_use = lappend(parts_in_use, parts);
	parts->is_in_use = true;
	MemoryContextSwitchTo(caller);

	/* Reading the log is what shows a serializable transaction its conflicts. */
	if (IsolationIsSerializable())
		parts->is_complete = false;
}

const PartSet *
snapshot_parts(NamedIndex *index, Snapshot snapshot)
{
	SnapshotKey snapshot_key = snapshot_key_of(snapshot);
	SnapshotParts *parts = choose_kept(index, snapshot_key);

	Assert(IsMVCCSnapshot(snapshot));
	Assert(CheckRelationOidLockedByMe(index->store, AccessShareLock, true));
	if (!parts->is_in_use)
		use(parts);
	if (!parts->is_complete || !snapshot_key_equal(snapshot_key, parts->snapshot_key))
	{
		MemoryContext scratch = AllocSetContextCreate(CurrentMemoryContext, "geomq snapshot load",
													  ALLOCSET_DEFAULT_SIZES);
		MemoryContext caller = MemoryContextSwitchTo(scratch);

		named_epoch++;
		parts->is_complete = false;
		snapshot_key_keep(&parts->snapshot_key, snapshot_key, index->context);
		load(parts, index, snapshot);
		parts->is_complete = true;
		MemoryContextSwitchTo(caller);
		MemoryContextDelete(scratch);
	}
	return open_parts_set(parts->open_parts);
}

void
snapshot_parts_note_write(Oid store, CommandId command)
{
	ListCell *cell;

	foreach (cell, parts_in_use)
	{
		SnapshotParts *parts = lfirst(cell);

		if (parts->store == store && parts->is_complete && command < parts->snapshot_key.command)
		{
			parts->is_complete = false;
			named_epoch++;
		}
	}
}

/* Entries may have gone or changed hands without the snapshot key showing it. */
static void
doubt_own_entries(SnapshotParts *parts)
{
	parts->is_complete = false;
	if (parts->first_own > 0)
		clear(parts);
}

void
snapshot_parts_abort_subtransaction(void)
{
	ListCell *cell;

	named_epoch++;
	if (TransactionIdIsValid(GetCurrentTransactionIdIfAny()))
		foreach (cell, parts_in_use)
			doubt_own_entries(lfirst(cell));
}

void
snapshot_parts_end_transaction(void)
{
	ListCell *cell;

	foreach (cell, parts_in_use)
	{
		SnapshotParts *parts = lfirst(cell);

		if (parts->manifest == NULL)
			clear(parts);
		else
			open_parts_release(parts->open_parts);
		if (current_writer_if_any() != 0)
			doubt_own_entries(parts);
		parts->snapshot_key.command = FirstCommandId;
		parts->is_in_use = false;
	}
	parts_in_use = NIL;
}
