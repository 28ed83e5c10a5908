#include "postgres.h"

#include "access/xact.h"
#include "catalog/pg_class.h"
#include "catalog/pg_inherits.h"
#include "commands/tablecmds.h"
#include "storage/lmgr.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

#include "named/ddl/rebuild.h"
#include "named/ddl/trigger_install.h"
#include "named/storage/concealment.h"
#include "named/storage/manifest.h"
#include "named/util/names.h"
#include "named/util/run_as_user.h"
#include "named/write/autocompact.h"
#include "named/write/change_log.h"
#include "named/write/table_scan.h"
#include "pg/value/build_value.h"
#include "named/catalog/soundness.h"
#include "named/util/subtransaction.h"

typedef struct Rebuild
{
	Store *store;
	Manifest *manifest;
	List *parts;
	uint64 skipped;
} Rebuild;

NamedIndex *
follow_new_owner(NamedIndex *index)
{
	if (relation_owner(index->store) == index->owner)
		return index;
	ATExecChangeOwner(index->store, index->owner, true, AccessExclusiveLock);
	return named_index_reload(index);
}

static NamedIndex *
follow_persistence(NamedIndex *index)
{
	if (has_right_persistence(index))
		return index;
	run_statement(psprintf("ALTER TABLE %s SET %s", name_for_statements(index->store),
						   index->has_unlogged_rows ? "UNLOGGED" : "LOGGED"));
	return named_index_reload(index);
}

/* Deletes rather than truncates, for the sake of older snapshots.  Returns the last number used. */
static int64
delete_all_rows(Store *store)
{
	int64 last_number = 0;

	store_seek_writers(store, PG_INT64_MIN, PG_INT64_MAX);
	while (store_next(store, ForwardScanDirection))
	{
		if (store_key(store).writer == WRITER_MANIFEST)
			last_number = Max(last_number, store_key(store).number);
		store_delete(store, store->slot->tts_tid);
	}
	return last_number;
}

static void
take_part(const Builder *builder, void *argument)
{
	Rebuild *rebuild = argument;

	rebuild->skipped += builder_input_count(builder) - builder_row_count(builder);
	rebuild->parts = lappend(rebuild->parts,
							 manifest_add_part(rebuild->store, rebuild->manifest, builder, false));
}

static uint64
replace_contents(NamedIndex *index)
{
	Structure structure = structure_from_name(index->definition.structure);
	Progress progress = progress_begin(index->source, index->store);
	Rebuild rebuild = {.store = store_open(index->store, RowExclusiveLock, SnapshotSelf)};

	rebuild.manifest = manifest_begin(structure, delete_all_rows(rebuild.store));
	table_scan_newest(&(TableScan){.index = index,
								   .tables = index->tables,
								   .structure = structure,
								   .progress = &progress,
								   .take = take_part,
								   .argument = &rebuild});
	manifest_write(rebuild.store, rebuild.manifest, rebuild.parts);
	store_close(rebuild.store);
	fingerprint_start(index);
	progress_end();
	return rebuild.skipped;
}

uint64
named_index_rebuild(NamedIndex *index)
{
	LockRelationOid(index->source, ShareRowExclusiveLock);
	find_all_inheritors(index->source, ShareRowExclusiveLock, NULL);
	fold_lock(index->store);
	log_flush();
	index = named_index_reload(index);
	if (index->obstacle)
		ereport(ERROR,
				(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				 errmsg("a named index cannot follow table %s", name_for_people(index->source)),
				 errdetail_internal("%s", index->obstacle)));
	if (!fingerprint_holds(&index))
	{
		definition_check_columns(&index->definition);
		require_immutable(index);
	}
	index = follow_persistence(follow_new_owner(index));
	store_conceal(index->store, index->source);
	return replace_contents(install_triggers(index));
}

static const char *
hint_for_skipped(NamedIndex *index)
{
	const ItemType *type = row_reader_type(row_reader_create(index));

	if (type->form == ITEM_ROW)
		return "To keep them, give each field a value with coalesce. A range such as "
			   "tstzrange(lo, hi) takes a NULL end as still open.";
	if (list_length(definition_item(&index->definition)) == 2)
		return "If a NULL end means still open, index a range, such as tstzrange(lo, hi, '[]').";
	return type->form == ITEM_GEOMETRY ? "An empty geometry counts as NULL." : NULL;
}

void
named_index_build(NamedIndex *index)
{
	uint64 skipped = named_index_rebuild(index);

	if (skipped == 0)
		return;

	const char *hint = hint_for_skipped(index);

	ereport(NOTICE,
			(errmsg_plural("named index %s leaves out %llu row with a NULL in its item",
						   "named index %s leaves out %llu rows with a NULL in their item", skipped,
						   name_for_people(index->store), (unsigned long long) skipped),
			 hint ? errhint("%s", hint) : 0));
}

static void
rebuild_in_subtransaction(void *index)
{
	named_index_rebuild(index);
}

void
follow_if_possible(Oid store, void (*follow)(void *), void *argument)
{
	ErrorData *error = run_in_subtransaction(follow, argument, KEEP_WORK);

	if (error == NULL)
		return;

	/* These say nothing about the index, and the statement may well succeed next time. */
	if (ERRCODE_TO_CATEGORY(error->sqlerrcode) == ERRCODE_TRANSACTION_ROLLBACK ||
		error->sqlerrcode == ERRCODE_LOCK_NOT_AVAILABLE)
		ReThrowError(error);
	fingerprint_invalidate(store);
	ereport(WARNING, (errcode(error->sqlerrcode), errmsg("named index %s needs a refresh: %s",
														 name_for_people(store), error->message)));
}

void
named_index_rebuild_if_possible(NamedIndex *index)
{
	if (fingerprint_holds(&index))
		named_index_rebuild(index);
	else
		follow_if_possible(index->store, rebuild_in_subtransaction, index);
}

/* Nothing of a table without triggers has been logged, so all its rows are still to add. */
NamedIndex *
follow_new_partitions(NamedIndex *index)
{
	List *newcomers = NIL;
	ListCell *cell;

	if (index->problem == NULL || !fingerprint_holds(&index) || index->obstacle)
		return index;
	foreach (cell, index->tables)
	{
		IndexTable *table = lfirst(cell);

		if (table->kind == RELKIND_RELATION && table->triggers == NIL)
		{
			LockRelationOid(table->oid, ShareRowExclusiveLock);
			newcomers = lappend_oid(newcomers, table->oid);
		}
	}
	if (!index->is_current)
		return follow_new_partitions(named_index_reload(index));
	if (newcomers == NIL)
		return index;

	foreach (cell, index->tables)
		if (list_member_oid(newcomers, ((IndexTable *) lfirst(cell))->oid))
			install_table_triggers(index, lfirst(cell));

	/* Their own hashes only, so that no other change to the catalog is taken as followed. */
	NamedIndex *grown = named_index_reload(index);
	List *tables = NIL;

	foreach (cell, grown->tables)
		if (list_member_oid(newcomers, ((IndexTable *) lfirst(cell))->oid))
		{
			tables = lappend(tables, lfirst(cell));
			fingerprint_append(grown->store, fingerprint_of_table(grown, lfirst(cell)));
		}
	foreach (cell, tables)
		table_scan_into_log(grown->store, lfirst(cell), false);
	return named_index_reload(grown);
}
