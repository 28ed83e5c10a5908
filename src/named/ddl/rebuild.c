#include "postgres.h"

#include "access/table.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "catalog/pg_class.h"
#include "catalog/pg_inherits.h"
#include "commands/tablecmds.h"
#include "storage/lmgr.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

#include "named/ddl/rebuild.h"
#include "named/ddl/trigger_install.h"
#include "named/storage/manifest.h"
#include "named/util/names.h"
#include "named/util/run_as_user.h"
#include "named/write/autocompact.h"
#include "named/write/change_log.h"
#include "named/write/table_scan.h"
#include "pg/value/build_value.h"

typedef struct Rebuild
{
	Store *store;
	Manifest *manifest;
	List *parts;
} Rebuild;

bool
named_index_is_sound(const NamedIndex *index)
{
	return index->problem == NULL && fingerprint_holds(index);
}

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

	rebuild->parts = lappend(rebuild->parts,
							 manifest_add_part(rebuild->store, rebuild->manifest, builder, false));
}

static void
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
	fingerprint_append(index->store, index->fingerprint);
	progress_end();
}

void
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
	index = follow_persistence(follow_new_owner(index));
	replace_contents(install_triggers(index));
}

/* Nothing of a table without triggers has been logged, so all its rows are still to add. */
NamedIndex *
follow_new_partitions(NamedIndex *index)
{
	List *newcomers = NIL;
	ListCell *cell;

	if (index->problem == NULL || index->obstacle || !fingerprint_holds(index))
		return index;
	foreach (cell, index->tables)
	{
		IndexTable *table = lfirst(cell);

		if (table->kind == RELKIND_RELATION && table->triggers == NIL)
		{
			LockRelationOid(table->oid, ShareRowExclusiveLock);
			newcomers = lappend(newcomers, table);
		}
	}
	if (!index->is_current)
		return follow_new_partitions(named_index_reload(index));
	if (newcomers == NIL)
		return index;

	Fingerprint known = index->fingerprint;

	foreach (cell, newcomers)
		install_table_triggers(index, lfirst(cell));
	index = named_index_reload(index);
	foreach (cell, newcomers)
		table_scan_into_log(index, lfirst(cell), false);
	fingerprint_append(index->store, fingerprint_minus(index->fingerprint, known));
	return named_index_reload(index);
}

void
follow_new_label(NamedIndex *index)
{
	Store *store = store_open(index->store, AccessShareLock, SnapshotSelf);
	Fingerprint known = fingerprint_of_store(store);
	Fingerprint added = fingerprint_minus(index->fingerprint, known);

	store_close(store);
	if (added.count == 1 && index->fingerprint.count == known.count + 1)
		fingerprint_append(index->store, added);
}
