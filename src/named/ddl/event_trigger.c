/*
 * The event triggers.  They spare users a refresh after a restore, a change of
 * partitions or a new owner.  Where they do not fire, those make queries fail
 * until a refresh.  They touch only the indexes of the tables that are named.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/namespace.h"
#include "catalog/pg_class.h"
#include "catalog/pg_inherits.h"
#include "commands/event_trigger.h"
#include "commands/tablecmds.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#include "named/ddl/partition_removal.h"
#include "named/ddl/rebuild.h"
#include "named/ddl/restore.h"
#include "named/ddl/trigger_toggle.h"
#include "named/storage/concealment.h"
#include "named/util/names.h"
#include "pg/runtime/export.h"
#include "named/catalog/soundness.h"

static void
follow_change(NamedIndex *index)
{
	if (has_right_persistence(index))
		follow_new_partitions(follow_new_owner(index));
	else if (index->obstacle == NULL)
		named_index_rebuild_if_possible(index);
	else
		fingerprint_invalidate(index->store); /* a crash could empty one and not the other */
}

static void
after_table_change(const RangeVar *name)
{
	Oid table = RangeVarGetRelid(name, NoLock, true);
	ListCell *cell;

	if (!OidIsValid(table))
		return;
	foreach (cell, stores_around(table))
	{
		NamedIndex *index = named_index_find(lfirst_oid(cell));

		if (index == NULL)
			continue;
		if (index->store == table)
			store_check_layout(table);
		if (index->store == table || index->source == table)
			store_conceal(index->store, index->source);
		if (index->problem)
			follow_change(index);
	}
}

static void
after_create_index(const IndexStmt *statement)
{
	Oid table = RangeVarGetRelid(statement->relation, NoLock, true);

	if (OidIsValid(table) && named_index_find(table))
		store_check_layout(table);
}

static List *
tables_with_triggers(Oid schema)
{
	Relation catalog = table_open(RelationRelationId, AccessShareLock);
	ScanKeyData key;
	List *relations = NIL;

	ScanKeyInit(&key, Anum_pg_class_relnamespace, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(schema));

	SysScanDesc scan = systable_beginscan(catalog, InvalidOid, false, NULL, 1, &key);

	for (HeapTuple row; (row = systable_getnext(scan)) != NULL;)
		if (((Form_pg_class) GETSTRUCT(row))->relhastriggers)
			relations = lappend_oid(relations, ((Form_pg_class) GETSTRUCT(row))->oid);
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return relations;
}

static void
after_grant(const GrantStmt *statement)
{
	List *tables = NIL;
	List *stores = NIL;
	ListCell *cell;

	foreach (cell, statement->objtype == OBJECT_TABLE ? statement->objects : NIL)
		if (statement->targtype == ACL_TARGET_OBJECT)
			tables = lappend_oid(tables, RangeVarGetRelid(lfirst(cell), NoLock, true));
		else
			tables = list_concat(
				tables, tables_with_triggers(LookupExplicitNamespace(strVal(lfirst(cell)), false)));
	foreach (cell, tables)
		stores = list_concat_unique_oid(stores, stores_around(lfirst_oid(cell)));
	list_sort(stores, list_oid_cmp);
	foreach (cell, stores)
	{
		const NamedIndex *index = named_index_find(lfirst_oid(cell));

		if (index)
			store_conceal_after_grant(index->store, index->source);
	}
}

/* Takes the lock that the command is about to take, after the same checks.  InvalidOid if skipped.
 */
static Oid
lock_altered_table(AlterTableStmt *statement)
{
	return AlterTableLookupRelation(statement, AlterTableGetLockLevel(statement->cmds));
}

static bool
uses_column(const NamedIndex *index, const char *name)
{
	AttrNumber number = get_attnum(index->source, name);
	ListCell *cell;

	foreach (cell, index->columns)
		if (lfirst_node(Var, cell)->varattno == number)
			return true;
	return false;
}

/* PostgreSQL would refuse it too, in words about a trigger that the user never made. */
static void
refuse_new_type(Oid source, const char *column)
{
	ListCell *cell;

	foreach (cell, stores_around(source))
	{
		const NamedIndex *index = named_index_find(lfirst_oid(cell));

		if (index == NULL || index->source != source || !uses_column(index, column))
			continue;

		const char *name = name_for_people(index->store);

		ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
						errmsg("cannot alter type of column \"%s\", which named index %s uses",
							   column, name),
						errhint("Call geomq_drop_index(%s), change the type, and call %s.",
								quote_literal_cstr(name),
								definition_as_call(&index->definition, name, source))));
	}
}

/* A column that is dropped first may take the index along. */
static void
before_new_type(AlterTableStmt *statement, const char *column)
{
	Oid table = lock_altered_table(statement);
	ListCell *cell;

	foreach (cell, statement->cmds)
		if (lfirst_node(AlterTableCmd, cell)->subtype == AT_DropColumn)
			return;
	if (OidIsValid(table))
		foreach (cell, find_all_inheritors(table, AccessExclusiveLock, NULL))
			refuse_new_type(lfirst_oid(cell), column);
}

static void
before_alter_table(AlterTableStmt *statement)
{
	ListCell *cell;

	foreach (cell, statement->cmds)
	{
		const AlterTableCmd *command = lfirst(cell);

		if (command->subtype == AT_DetachPartition)
			before_detach(lock_altered_table(statement), castNode(PartitionCmd, command->def));
		else if (command->subtype == AT_AlterColumnType)
			before_new_type(statement, command->name);
		else if (toggles_all_triggers(command))
			toggle_begin(statement, lock_altered_table(statement));
	}
}

static void
after_alter_table(const AlterTableStmt *statement)
{
	toggle_finish(statement);
	after_table_change(statement->relation);
}

static Node *
triggering_statement(FunctionCallInfo fcinfo)
{
	if (!CALLED_AS_EVENT_TRIGGER(fcinfo))
		ereport(ERROR, (errcode(ERRCODE_E_R_I_E_EVENT_TRIGGER_PROTOCOL_VIOLATED),
						errmsg("%s can be called only as an event trigger",
							   get_func_name(fcinfo->flinfo->fn_oid))));
	return ((EventTriggerData *) fcinfo->context)->parsetree;
}

SQL_FUNCTION(geomq_before_ddl)
{
	Node *statement = triggering_statement(fcinfo);

	if (IsBinaryUpgrade)
		PG_RETURN_VOID();
	if (IsA(statement, AlterTableStmt))
		before_alter_table((AlterTableStmt *) statement);
	else if (IsA(statement, DropStmt))
		before_drop_table((DropStmt *) statement);
	else if (IsA(statement, CreateTrigStmt))
		before_create_trigger((CreateTrigStmt *) statement);
	PG_RETURN_VOID();
}

SQL_FUNCTION(geomq_after_ddl)
{
	Node *statement = triggering_statement(fcinfo);
	ListCell *cell;

	if (IsBinaryUpgrade)
		PG_RETURN_VOID();
	if (IsA(statement, CreateTrigStmt))
		after_create_trigger((CreateTrigStmt *) statement);
	else if (IsA(statement, AlterTableStmt))
		after_alter_table((AlterTableStmt *) statement);
	else if (IsA(statement, CreateStmt))
		foreach (cell, ((CreateStmt *) statement)->inhRelations)
			after_table_change(lfirst(cell));
	else if (IsA(statement, IndexStmt))
		after_create_index((IndexStmt *) statement);
	else if (IsA(statement, GrantStmt))
		after_grant((GrantStmt *) statement);
	PG_RETURN_VOID();
}
