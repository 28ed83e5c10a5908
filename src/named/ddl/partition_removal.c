#include "postgres.h"

#include "catalog/partition.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_namespace.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"

#include "named/catalog/soundness.h"
#include "named/ddl/partition_removal.h"
#include "named/ddl/rebuild.h"
#include "named/ddl/trigger_install.h"
#include "named/write/autocompact.h"
#include "named/write/table_scan.h"
#include "pg/runtime/compat.h"

typedef struct Removal
{
	NamedIndex *index;
	List *tables; /* its IndexTables that go and have rows */
} Removal;

static void
log_removal(void *argument)
{
	Removal *removal = argument;
	Fingerprint hashes = {0};
	ListCell *cell;

	fold_lock(removal->index->store);
	if (!named_index_is_sound(&removal->index))
		return;
	foreach (cell, removal->tables)
	{
		IndexTable *table = lfirst(cell);

		require_no_open_write(table->oid);
		table_scan_into_log(removal->index->store, table, true);
		hashes = fingerprint_union(hashes, fingerprint_of_table(removal->index, table));
	}
	fingerprint_replace(removal->index->store, hashes, (Fingerprint){0});
}

/* "going" has all the tables that the command takes away, locked against writers. */
static void
remove_from_index(Oid store, List *going, bool is_concurrent)
{
	Removal removal = {.index = named_index_find(store)};
	ListCell *cell;

	if (removal.index == NULL || list_member_oid(going, removal.index->source) ||
		list_member_oid(going, store))
		return;
	foreach (cell, removal.index->tables)
	{
		IndexTable *table = lfirst(cell);

		if (table->kind == RELKIND_RELATION && list_member_oid(going, table->oid))
			removal.tables = lappend(removal.tables, table);
	}
	if (removal.tables == NIL)
		return;

	/* A partition that cannot be read any more must still be able to go. */
	follow_if_possible(store, log_removal, &removal);

	/* The triggers outlast this transaction, and to drop them would wait for readers. */
	foreach (cell, is_concurrent ? removal.tables : NIL)
		set_table_firing(lfirst(cell), TRIGGER_DISABLED);
}

static void
remove_tables(List *tables, LOCKMODE mode, bool is_concurrent)
{
	List *going = NIL;
	List *stores = NIL;
	ListCell *cell;

	foreach (cell, tables)
		stores = list_concat_unique_oid(stores, stores_around(lfirst_oid(cell)));
	if (stores == NIL)
		return;
	foreach (cell, tables)
	{
		LockRelationOid(lfirst_oid(cell), mode);
		going = list_concat(going, find_all_inheritors(lfirst_oid(cell), mode, NULL));
	}
	list_sort(stores, list_oid_cmp);
	foreach (cell, stores)
		remove_from_index(lfirst_oid(cell), going, is_concurrent);
}

static bool
may_drop(Oid table)
{
	char kind = get_rel_relkind(table);

	return (kind == RELKIND_RELATION || kind == RELKIND_PARTITIONED_TABLE) &&
		   (owns_table(table, GetUserId()) || owns_schema(get_rel_namespace(table), GetUserId()));
}

/* Takes the locks of DROP TABLE in its order.  InvalidOid where that has an error to report. */
static Oid
lock_for_drop(const RangeVar *name)
{
	Oid table = RangeVarGetRelid(name, NoLock, true);

	if (!OidIsValid(table) || !may_drop(table))
		return InvalidOid;
	if (get_rel_relispartition(table))
		LockRelationOid(get_partition_parent(table, true), AccessExclusiveLock);
	LockRelationOid(table, AccessExclusiveLock);
	return RangeVarGetRelid(name, NoLock, true) == table ? table : lock_for_drop(name);
}

static bool
names_a_partition(const DropStmt *statement)
{
	ListCell *cell;

	AcceptInvalidationMessages();
	foreach (cell, statement->objects)
		if (get_rel_relispartition(
				RangeVarGetRelid(makeRangeVarFromNameList(lfirst(cell)), NoLock, true)))
			return true;
	return false;
}

/* The locks come before the look for indexes, as one may be being created. */
void
before_drop_table(const DropStmt *statement)
{
	List *tables = NIL;
	ListCell *cell;

	foreach (cell, names_a_partition(statement) ? statement->objects : NIL)
	{
		Oid table = lock_for_drop(makeRangeVarFromNameList(lfirst(cell)));

		if (OidIsValid(table))
			tables = lappend_oid(tables, table);
	}
	remove_tables(tables, AccessExclusiveLock, false);
}

void
before_detach(Oid parent, const PartitionCmd *command)
{
	if (!OidIsValid(parent))
		return;

	Oid table = RangeVarGetRelid(command->name, NoLock, true);

	if (list_member_oid(find_inheritance_children(parent, NoLock), table))
		remove_tables(list_make1_oid(table),
					  command->concurrent ? ShareRowExclusiveLock : AccessExclusiveLock,
					  command->concurrent);
}
