#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/pg_class.h"
#include "utils/fmgroids.h"
#include "utils/memutils.h"

#include "named/write/truncate_state.h"
#include "named/read/open_parts.h"
#include "named/read/snapshot_parts.h"
#include "named/storage/manifest.h"
#include "named/util/snapshot_key.h"
#include "named/write/change_log.h"
#include "named/write/table_scan.h"
#include "pg/value/build_value.h"

/* Past this many, a transaction's own entries are no longer looked at again by each statement. */
#define MANY_ENTRIES 128

/* An open cursor, or a statement that calls functions, must not set the newest view back. */
enum
{
	VIEW_NEWEST,
	VIEW_OLDER,
	VIEW_COUNT
};

typedef struct SnapshotParts
{
	Oid store;
	MemoryContext context; /* holds all that follows */
	OpenParts *open_parts;
	Manifest *manifest; /* NULL if the holdings cannot be built upon */

	/* The holdings have these entries, in order of key, and one's own below "first_own". */
	RowKey *entries;
	size_t entry_count;
	size_t entry_capacity;
	int64 first_own;

	SnapshotKey snapshot_key;
	bool is_complete; /* for that moment */
	bool is_in_use;   /* by this transaction */
} SnapshotParts;

typedef struct LogReading
{
	const SnapshotParts *view;
	size_t known_count; /* of the view's entries, those seen again */
	List *fresh;        /* StoredValues */
	RowKey *keys;
	size_t count;
	size_t capacity;
} LogReading;

static List *views_in_use;

static void
clear(SnapshotParts *view)
{
	MemoryContextReset(view->context);
	*view = (SnapshotParts){.store = view->store,
							.context = view->context,
							.snapshot_key = view->snapshot_key,
							.is_in_use = view->is_in_use};
}

static bool
read_entry(const StoredValue *entry, void *argument)
{
	LogReading *reading = argument;
	const SnapshotParts *view = reading->view;

	if (reading->known_count < view->entry_count &&
		row_key_compare(view->entries[reading->known_count], entry->key) == 0)
		reading->known_count++;
	else
		reading->fresh = lappend(reading->fresh, stored_value_copy(entry));
	RESERVE(reading->keys, reading->capacity, reading->count + 1);
	reading->keys[reading->count++] = entry->key;
	return true;
}

static void
remember_entries(SnapshotParts *view, const LogReading *reading, Snapshot snapshot)
{
	int64 self = current_writer_if_any();

	if (reading->count > MANY_ENTRIES && self != 0 && log_is_visible_to(snapshot->curcid))
		view->first_own = next_entry_number();

	MemoryContext caller = MemoryContextSwitchTo(view->context);

	RESERVE(view->entries, view->entry_capacity, reading->count);
	MemoryContextSwitchTo(caller);
	view->entry_count = 0;
	for (size_t i = 0; i < reading->count; i++)
		if (reading->keys[i].writer != self || reading->keys[i].number >= view->first_own)
			view->entries[view->entry_count++] = reading->keys[i];
}

/* False if the snapshot does not see every entry that the view has. */
static bool
read_log(SnapshotParts *view, Store *store, Manifest *manifest)
{
	LogReading reading = {.view = view};

	manifest_visit_log(store, manifest, view->first_own, read_entry, &reading);
	if (reading.known_count < view->entry_count)
		return false;

	/* An error must not leave half of the new entries to be added twice. */
	view->manifest = NULL;
	open_parts_add_entries(view->open_parts, reading.fresh, manifest->structure);
	remember_entries(view, &reading, store->snapshot);
	view->manifest = manifest;
	return true;
}

static bool
catch_up(SnapshotParts *view, Store *store)
{
	if (view->manifest == NULL)
		return false;

	const Manifest *manifest = manifest_read(store, view->manifest->number);

	return manifest && manifest_equal(manifest, view->manifest) &&
		   read_log(view, store, view->manifest);
}

static void
read_store(SnapshotParts *view, Store *store)
{
	MemoryContext caller = MemoryContextSwitchTo(view->context);
	Manifest *manifest = manifest_read(store, 0);
	ListCell *cell;

	if (manifest == NULL)
		store_fail_damaged(store, "It has no manifest.");
	view->open_parts = open_parts_create();
	foreach (cell, manifest_parts(store, manifest))
		open_parts_add(view->open_parts, lfirst(cell));
	MemoryContextSwitchTo(caller);
	read_log(view, store, manifest);
}

static void
take_part(const Builder *builder, void *open_parts)
{
	open_parts_add_builder(open_parts, builder);
}

/* For the rare snapshot that no stored state answers for, such as one older than the index. */
static void
read_table(SnapshotParts *view, NamedIndex *index, Snapshot snapshot)
{
	MemoryContext caller = MemoryContextSwitchTo(view->context);

	view->open_parts = open_parts_create();
	MemoryContextSwitchTo(caller);
	table_scan_run(&(TableScan){.index = index,
								.tables = index->tables,
								.snapshot = snapshot,
								.structure = structure_from_name(index->definition.structure),
								.take = take_part,
								.argument = view->open_parts});
}

static bool
sees_file(Relation catalog, const IndexTable *table, Snapshot snapshot)
{
	ScanKeyData key;
	bool sees = false;

	ScanKeyInit(&key, Anum_pg_class_oid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(table->oid));

	SysScanDesc scan = systable_beginscan(catalog, ClassOidIndexId, true, snapshot, 1, &key);

	for (HeapTuple row; (row = systable_getnext(scan)) != NULL;)
		sees |= ((Form_pg_class) GETSTRUCT(row))->relfilenode == table->file;
	systable_endscan(scan);
	return sees;
}

/* TRUNCATE and rewrites change what older snapshots see of a table, and the index goes along. */
static bool
predates_a_rewrite(const NamedIndex *index, Snapshot snapshot)
{
	if (TransactionIdPrecedes(index->newest_change, snapshot->xmin))
		return false;

	Relation catalog = table_open(RelationRelationId, AccessShareLock);
	bool predates = false;
	ListCell *cell;

	foreach (cell, index->tables)
		predates = predates || !sees_file(catalog, lfirst(cell), snapshot);
	table_close(catalog, AccessShareLock);
	return predates;
}

static bool
load(SnapshotParts *view, NamedIndex *index, Snapshot snapshot)
{
	Store *store = store_open(index->store, AccessShareLock, snapshot);
	bool is_truncating = truncation_is_under_way(index->store);
	bool is_stored = !is_truncating && !predates_a_rewrite(index, snapshot);

	if (!is_stored || !catch_up(view, store))
	{
		clear(view);
		is_stored = is_stored && fingerprint_equal(fingerprint_of_store(store), index->fingerprint);
		if (is_stored)
			read_store(view, store);
	}
	store_close(store);
	if (is_stored)
		return true;
	if (!is_truncating && !fingerprint_holds(index))
		return false;
	read_table(view, index, snapshot);
	return true;
}

static SnapshotParts *
choose_view(NamedIndex *index, SnapshotKey snapshot_key)
{
	if (index->views == NULL)
	{
		SnapshotParts *views =
			MemoryContextAlloc(index->context, VIEW_COUNT * sizeof(SnapshotParts));

		for (int i = 0; i < VIEW_COUNT; i++)
			views[i] =
				(SnapshotParts){.store = index->store,
								.context = AllocSetContextCreate(index->context, "geomq view",
																 ALLOCSET_START_SMALL_SIZES)};
		index->views = views;
	}

	SnapshotParts *newest = &index->views[VIEW_NEWEST];

	if (newest->open_parts == NULL || !snapshot_key_precedes(snapshot_key, newest->snapshot_key))
		return newest;

	SnapshotParts *older = &index->views[VIEW_OLDER];

	if (!older->is_complete || !snapshot_key_equal(snapshot_key, older->snapshot_key))
		clear(older);
	return older;
}

static void
use(SnapshotParts *view)
{
	MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);

	views_in_use = lappend(views_in_use, view);
	view->is_in_use = true;
	MemoryContextSwitchTo(caller);

	/* Reading the log is what shows a serializable transaction its conflicts. */
	if (IsolationIsSerializable())
		view->is_complete = false;
}

const PartSet *
snapshot_parts(NamedIndex *index, Snapshot snapshot)
{
	SnapshotKey snapshot_key = snapshot_key_of(snapshot);
	SnapshotParts *view = choose_view(index, snapshot_key);

	if (!view->is_in_use)
		use(view);
	if (!view->is_complete || !snapshot_key_equal(snapshot_key, view->snapshot_key))
	{
		MemoryContext scratch =
			AllocSetContextCreate(CurrentMemoryContext, "geomq view load", ALLOCSET_DEFAULT_SIZES);
		MemoryContext caller = MemoryContextSwitchTo(scratch);

		named_epoch++;
		view->is_complete = false;
		view->snapshot_key = snapshot_key;
		view->is_complete = load(view, index, snapshot);
		MemoryContextSwitchTo(caller);
		MemoryContextDelete(scratch);
	}
	return view->is_complete ? open_parts_set(view->open_parts) : NULL;
}

void
snapshot_parts_note_write(Oid store, CommandId command)
{
	ListCell *cell;

	foreach (cell, views_in_use)
	{
		SnapshotParts *view = lfirst(cell);

		if (view->store == store && view->is_complete && command < view->snapshot_key.command)
		{
			view->is_complete = false;
			named_epoch++;
		}
	}
}

/* Entries may have gone or changed hands without the moment showing it. */
static void
doubt_own_entries(SnapshotParts *view)
{
	view->is_complete = false;
	if (view->first_own > 0)
		clear(view);
}

void
snapshot_parts_abort_subtransaction(void)
{
	ListCell *cell;

	named_epoch++;
	if (TransactionIdIsValid(GetCurrentTransactionIdIfAny()))
		foreach (cell, views_in_use)
			doubt_own_entries(lfirst(cell));
}

void
snapshot_parts_end_transaction(void)
{
	ListCell *cell;

	foreach (cell, views_in_use)
	{
		SnapshotParts *view = lfirst(cell);

		if (view->manifest == NULL)
			clear(view);
		else
			open_parts_release(view->open_parts);
		if (current_writer_if_any() != 0)
			doubt_own_entries(view);
		view->snapshot_key.command = FirstCommandId;
		view->is_in_use = false;
	}
	views_in_use = NIL;
}
