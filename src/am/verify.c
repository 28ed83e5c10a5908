/*
 * geomq_verify on an index: all pages pass their checksums, each part is what its
 * entries build, no row has two entries, each visible row has the right one, and
 * no entry would make a count too high.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/xlog.h"
#include "catalog/index.h"
#include "lib/bloomfilter.h"
#include "miscadmin.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rls.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#include "am/handler.h"
#include "am/part_cache.h"
#include "am/pending.h"
#include "am/visibility.h"
#include "named/util/names.h"
#include "named/util/run_as_user.h"
#include "pg/runtime/compat.h"
#include "pg/runtime/export.h"
#include "pg/value/build_value.h"

/* The function for values and named indexes. */
extern Datum geomq_verify(PG_FUNCTION_ARGS);

typedef struct Verification
{
	Relation table;
	Relation index;
	IndexColumns columns;
	MemoryContext context; /* of one reading of the index */
	MemoryContext scratch;

	const IndexView *view;
	uint64 removals;
	bloom_filter *entries;
	uint8 *unclaimed; /* a bit for each place in the table with an entry, until its row is seen */
	BlockNumber block_count;

	const StoredPart *part; /* the one being read, if any */
	Builder *rebuilt;
} Verification;

static void
fail_on_row(const Verification *check, uint64 id, const char *what)
{
	ItemPointerData tid = id_to_tid(id);

	index_is_damaged(
		check->index, InvalidBlockNumber,
		psprintf("Row (%u,%u) %s", id_block(id), ItemPointerGetOffsetNumber(&tid), what));
}

/* PG_UINT64_MAX if the table had no such place when the check began. */
static uint64
place_of(const Verification *check, uint64 id)
{
	uint64 offset = id % MaxOffsetNumber;

	if (id_block(id) >= check->block_count || offset >= MaxHeapTuplesPerPage)
		return PG_UINT64_MAX;
	return (uint64) id_block(id) * MaxHeapTuplesPerPage + offset;
}

static bool
is_unclaimed(const Verification *check, uint64 place)
{
	return check->unclaimed[place / 8] >> place % 8 & 1;
}

static void
note_entry(const IndexEntry *entry, void *argument)
{
	Verification *check = argument;
	BlockNumber block = id_block(entry->id);
	uint64 place = place_of(check, entry->id);
	uint8 bytes[MAX_PACKED_ENTRY];

	if (check->part)
	{
		if (block < check->part->least_block || block > check->part->greatest_block)
			fail_on_row(check, entry->id, "lies outside the blocks of its part");
		part_builder_add(check->rebuilt, entry);
	}
	bloom_add_element(check->entries, bytes, entry_pack(entry, bytes));
	if (place == PG_UINT64_MAX)
	{
		if (block >= RelationGetNumberOfBlocks(check->table))
			fail_on_row(check, entry->id, "has an entry, but lies past the end of the table");
		return;
	}
	if (is_unclaimed(check, place))
	{
		/* VACUUM may have given the place to another row since the view was taken. */
		if (has_removed_since(check->index, check->removals))
			siglongjmp(*check->view->restart, 1);
		fail_on_row(check, entry->id, "has two entries");
	}
	check->unclaimed[place / 8] |= 1 << place % 8;
}

static void
check_part(const IndexView *view, Verification *check)
{
	const GeoIndex *value = part_load(view, &check->columns, check->part);

	check->rebuilt = part_builder_create(&check->columns, check->part->pattern);
	part_visit(value, check->part->pattern, note_entry, check);

	const bytea *expected = build_bytea(check->rebuilt);

	if (VARSIZE(expected) - VARHDRSZ != value->reader->size ||
		memcmp(VARDATA(expected), value->reader->flat, value->reader->size) != 0)
		index_is_damaged(check->index, check->part->extents[0].block,
						 "The trees are not those of the entries, in the part that starts");
}

static void
read_entries(const IndexView *view, void *argument)
{
	Verification *check = argument;
	PendingCursor cursor;
	IndexEntry entry;
	ListCell *cell;

	MemoryContextReset(check->context);
	MemoryContextSwitchTo(check->context);

	List *parts = part_list_read(view);
	uint64 pending_pages = view->meta.last_number - view->meta.first_number + 1;
	int64 most_entries = (int64) (pending_pages * CONTENTS_CAPACITY / sizeof entry.id);

	foreach (cell, parts)
		most_entries += ((StoredPart *) lfirst(cell))->row_count;

	/* With a new seed each time, what one run misses the next will find. */
	check->entries = bloom_create(most_entries, maintenance_work_mem, GetCurrentTimestamp());
	check->unclaimed =
		NEW_ZEROED(uint8, (uint64) check->block_count * MaxHeapTuplesPerPage / 8 + 1);
	check->view = view;
	check->removals = view->meta.removals;
	check->part = NULL;
	pending_begin(&cursor, view, false);
	while (pending_next(&cursor, &entry))
		note_entry(&entry, check);
	foreach (cell, parts)
	{
		MemoryContextReset(check->scratch);
		MemoryContextSwitchTo(check->scratch);
		check->part = lfirst(cell);
		check_part(view, check);
	}
}

static void
check_table_row(Relation index, ItemPointer tid, Datum *values, bool *is_null, bool is_alive,
				void *argument)
{
	Verification *check = argument;
	MemoryContext caller = MemoryContextSwitchTo(check->scratch);
	IndexEntry entry;
	uint8 bytes[MAX_PACKED_ENTRY];

	entry_from_row(&check->columns, tid, values, is_null, &entry);
	if (bloom_lacks_element(check->entries, bytes, entry_pack(&entry, bytes)))
		fail_on_row(check, entry.id, "has no entry, or a wrong one");

	uint64 place = place_of(check, entry.id);

	if (place != PG_UINT64_MAX)
		check->unclaimed[place / 8] &= ~(1 << place % 8);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(check->scratch);
}

/* A count takes every entry on an all-visible page for a row. */
static void
check_unclaimed_entries(const Verification *check)
{
	VisibilityMap map = {check->table};

	for (uint64 place = 0; place < (uint64) check->block_count * MaxHeapTuplesPerPage; place++)
	{
		uint64 block = place / MaxHeapTuplesPerPage;

		poll_sometimes(place);
		if (!is_unclaimed(check, place) || !block_is_all_visible(&map, block))
			continue;
		if (has_removed_since(check->index, check->removals))
			break;
		fail_on_row(check, block * MaxOffsetNumber + place % MaxHeapTuplesPerPage,
					"has an entry, but is not in the table");
	}
	visibility_release(&map);
}

/* The snapshot is older than the reading of the index, so all that it sees is in there. */
static void
verify_index(Relation table, Relation index)
{
	MemoryContext caller = CurrentMemoryContext;
	Snapshot snapshot = RegisterSnapshot(GetActiveSnapshot());
	Verification check = {
		.table = table,
		.index = index,
		.columns = cached_columns(index),
		.context = AllocSetContextCreate(caller, "geomq verify", ALLOCSET_DEFAULT_SIZES),
		.scratch = AllocSetContextCreate(caller, "geomq verify scratch", ALLOCSET_DEFAULT_SIZES),
		.block_count = RelationGetNumberOfBlocks(table)};
	IndexInfo *info = BuildIndexInfo(index);

	view_read(index, read_entries, &check);
	MemoryContextSwitchTo(caller);

	/* As a concurrent build, the scan keeps to the snapshot.  It must not check the constraint. */
	info->ii_Concurrent = true;
	info->ii_ExclusionOps = NULL;
	table_index_build_scan(table, index, info, true, false, check_table_row, &check,
						   table_beginscan_strat(table, snapshot, 0, NULL, true, true));
	check_unclaimed_entries(&check);
	UnregisterSnapshot(snapshot);
	MemoryContextDelete(check.context);
	MemoryContextDelete(check.scratch);
}

static void
require_verifiable(Relation table, Relation index)
{
	const char *name = RelationGetRelationName(index);

	if (pg_class_aclcheck(RelationGetRelid(table), GetUserId(), ACL_SELECT) != ACLCHECK_OK ||
		check_enable_rls(RelationGetRelid(table), InvalidOid, true) == RLS_ENABLED)
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("permission denied for index %s", name),
				errhint("Verifying it takes SELECT on all rows of its table."));
	if (!uses_geomq_method(index))
		ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
				errmsg("\"%s\" is not a geomq index with pages of its own", name),
				errhint("Name an index made with USING geomq; on a partitioned table, that of a "
						"partition."));

	bool is_too_new = index->rd_index->indcheckxmin &&
					  !TransactionIdPrecedes(HeapTupleHeaderGetXmin(index->rd_indextuple->t_data),
											 GetActiveSnapshot()->xmin);

	if (!index->rd_index->indisvalid || is_too_new || RELATION_IS_OTHER_TEMP(index) ||
		(RecoveryInProgress() && !RelationIsPermanent(index)))
		ereport(
			ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			errmsg("cannot verify index \"%s\"", name),
			errdetail("This transaction cannot use it."),
			errhint("Try again in a new transaction, or rebuild an invalid index with REINDEX."));
}

/* geomq_verify(text), which takes the name of either kind of index. */
SQL_FUNCTION(geomq_verify_name)
{
	Oid index_oid = RangeVarGetRelid(name_parse(PG_GETARG_TEXT_PP(0)), NoLock, true);
	Oid table_oid = IndexGetRelation(index_oid, true);

	if (!OidIsValid(table_oid))
		return geomq_verify(fcinfo);

	Relation table = table_open(table_oid, AccessShareLock);
	Relation index = index_open(index_oid, AccessShareLock);

	require_verifiable(table, index);

	/* The index's expressions are the owner's code. */
	UserScope scope = user_scope_enter(table->rd_rel->relowner);

	verify_index(table, index);
	user_scope_leave(scope);
	index_close(index, AccessShareLock);
	table_close(table, AccessShareLock);
	PG_RETURN_BOOL(true);
}
