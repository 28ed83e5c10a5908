/*
 * The event triggers.  They spare users a refresh after a restore, a change of
 * partitions or a new owner.  Where they do not fire, those make queries fail
 * until a refresh.  They touch only the indexes of the tables that are named.
 */
#include "postgres.h"

#include "access/xact.h"
#include "catalog/namespace.h"
#include "commands/event_trigger.h"
#include "commands/tablecmds.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "utils/lsyscache.h"

#include "named/ddl/partition_removal.h"
#include "named/ddl/rebuild.h"
#include "named/util/names.h"
#include "pg/runtime/export.h"
#include "named/catalog/soundness.h"

static const IndexTrigger *
created_definition(Oid table, const char *name)
{
	Oid oid = get_trigger_oid(table, name, true);
	ListCell *cell;

	foreach (cell, triggers_around(table))
		if (((IndexTrigger *) lfirst(cell))->oid == oid)
			return lfirst(cell);
	return NULL;
}

/* The TRIGGER privilege must not be enough to have expressions run as the owner. */
static void
after_create_trigger(const CreateTrigStmt *statement)
{
	Oid table = RangeVarGetRelid(statement->relation, NoLock, true);
	const IndexTrigger *trigger =
		OidIsValid(table) ? created_definition(table, statement->trigname) : NULL;

	if (trigger == NULL)
		return;
	require_owner(table);
	require_owner(trigger->definition.store);

	NamedIndex *index = named_index_lock(trigger->definition.store, AccessShareLock);

	if (index == NULL || index->definition_trigger->oid != trigger->oid)
		ereport(ERROR, (errcode(ERRCODE_INVALID_OBJECT_DEFINITION),
						errmsg("%s cannot hold this named index",
							   name_for_people(trigger->definition.store)),
						errdetail("It must be a table that has the source's owner and holds no "
								  "other index.")));
	named_index_rebuild(index);
}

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

		if (index && index->store == table)
			store_check_layout(table);
		if (index && index->problem)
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

/* Takes the lock that the command is about to take, after the same checks.  InvalidOid if skipped.
 */
static Oid
lock_altered_table(AlterTableStmt *statement)
{
	return AlterTableLookupRelation(statement, AlterTableGetLockLevel(statement->cmds));
}

static void
before_alter_table(AlterTableStmt *statement)
{
	const AlterTableCmd *first = linitial_node(AlterTableCmd, statement->cmds);

	if (first->subtype == AT_DetachPartition)
		before_detach(lock_altered_table(statement), castNode(PartitionCmd, first->def));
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
		after_table_change(((AlterTableStmt *) statement)->relation);
	else if (IsA(statement, CreateStmt))
		foreach (cell, ((CreateStmt *) statement)->inhRelations)
			after_table_change(lfirst(cell));
	else if (IsA(statement, IndexStmt))
		after_create_index((IndexStmt *) statement);
	PG_RETURN_VOID();
}
