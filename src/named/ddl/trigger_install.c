#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/dependency.h"
#include "catalog/indexing.h"
#include "catalog/objectaddress.h"
#include "catalog/pg_class.h"
#include "catalog/pg_proc.h"
#include "commands/trigger.h"
#include "nodes/makefuncs.h"
#include "storage/lmgr.h"
#include "utils/inval.h"
#include "utils/rel.h"
#include "utils/builtins.h"
#include "utils/snapmgr.h"

#include "named/ddl/trigger_install.h"
#include "named/util/names.h"
#include "named/write/autocompact.h"
#include "named/write/row_trigger.h"
#include "named/catalog/soundness.h"

static void
depend(Oid class, Oid object, Oid on_class, Oid on_object)
{
	recordDependencyOn(&(ObjectAddress){class, object, 0}, &(ObjectAddress){on_class, on_object, 0},
					   DEPENDENCY_AUTO);
}

static void
drop_trigger(Oid trigger)
{
	performDeletion(&(ObjectAddress){TriggerRelationId, trigger, 0}, DROP_RESTRICT,
					PERFORM_DELETION_INTERNAL);
}

/* ALTER TABLE lets only a superuser do this. */
static void
set_firing(const IndexTrigger *trigger, char firing)
{
	Relation catalog = table_open(TriggerRelationId, RowExclusiveLock);
	HeapTuple row = get_catalog_object_by_oid(catalog, Anum_pg_trigger_oid, trigger->oid);

	((Form_pg_trigger) GETSTRUCT(row))->tgenabled = firing;
	CatalogTupleUpdate(catalog, &row->t_self, row);
	CacheInvalidateRelcacheByRelid(trigger->table);
	table_close(catalog, RowExclusiveLock);
}

void
set_table_firing(const IndexTable *table, char firing)
{
	ListCell *cell;

	foreach (cell, table->triggers)
		set_firing(lfirst(cell), firing);
	CommandCounterIncrement();
}

void
require_no_open_write(Oid oid)
{
	Relation table = table_open(oid, AccessShareLock);

	if (table->rd_refcnt > 1 && CheckRelationLockedByMe(table, RowExclusiveLock, false))
		ereport(ERROR, (errcode(ERRCODE_OBJECT_IN_USE),
						errmsg("a named index cannot start or cease to follow table %s while a "
							   "statement is writing it",
							   name_for_people(oid)),
						errhint("Write the rows in a statement of their own.")));
	table_close(table, NoLock);
}

static Oid
create_trigger(const NamedIndex *index, Oid table, int16 type, Node *condition)
{
	CreateTrigStmt *statement = makeNode(CreateTrigStmt);

	statement->trigname = "Geomq";
	statement->row = TRIGGER_FOR_ROW(type);
	statement->timing = (int16) (type & TRIGGER_TYPE_TIMING_MASK);
	statement->events = (int16) (type & TRIGGER_TYPE_EVENT_MASK);
	statement->args = list_make1(makeString(psprintf("%u", index->store)));

	Oid trigger = CreateTriggerFiringOn(statement, NULL, table, InvalidOid, InvalidOid, InvalidOid,
										extension_function("geomq_trigger"), InvalidOid, condition,
										true, false, TRIGGER_FIRES_ALWAYS)
					  .objectId;

	depend(TriggerRelationId, trigger, RelationRelationId, index->store);
	CommandCounterIncrement();
	return trigger;
}

/* The definition itself or the partition's copy, which goes when the partition is detached. */
static Oid
definition_on(const NamedIndex *index, Oid table)
{
	ListCell *cell;

	if (table != index->source)
		foreach (cell, triggers_around(table))
		{
			const IndexTrigger *trigger = lfirst(cell);

			if (trigger->cloned && trigger->table == table &&
				trigger->definition.store == index->store)
				return trigger->oid;
		}
	return index->definition_trigger->oid;
}

/* The triggers that outlast the definition, as pg_dump --clean drops that and then the store. */
static bool
binds_store(const NamedIndex *index, Oid table, int16 type)
{
	return table == index->store || (table == index->source && TRIGGER_FOR_TRUNCATE(type));
}

void
install_table_triggers(const NamedIndex *index, const IndexTable *table)
{
	Oid definition = definition_on(index, table->oid);

	for (const int16 *type = needed_triggers(index, table); *type; type++)
	{
		const IndexTrigger *existing = table_trigger(table, *type);
		Node *condition = follow_condition(index, table->oid, *type);

		if (existing && condition && !equal(stringToNode(existing->condition), condition))
		{
			drop_trigger(existing->oid);
			existing = NULL;
		}
		if (existing && existing->firing != TRIGGER_FIRES_ALWAYS)
			set_firing(existing, TRIGGER_FIRES_ALWAYS);
		if (existing)
			continue;
		if (condition)
			require_no_open_write(table->oid);

		Oid trigger = create_trigger(index, table->oid, *type, condition);

		if (!binds_store(index, table->oid, *type))
			depend(TriggerRelationId, trigger, TriggerRelationId, definition);
	}
	CommandCounterIncrement();
}

/*
 * A table may not depend on a column, so one internal trigger does so in the
 * store's place: whatever takes that trigger away takes the store.
 */
static void
tie_store_to_source(const NamedIndex *index)
{
	ObjectAddress anchor = {TriggerRelationId,
							table_trigger(linitial(index->tables), AFTER_TRUNCATE)->oid, 0};

	deleteDependencyRecordsFor(TriggerRelationId, anchor.objectId, false);
	deleteDependencyRecordsForClass(RelationRelationId, index->store, TriggerRelationId,
									DEPENDENCY_AUTO);
	deleteDependencyRecordsForSpecific(RelationRelationId, index->store, DEPENDENCY_AUTO,
									   RelationRelationId, index->source);
	recordDependencyOnSingleRelExpr(&anchor, (Node *) index->definition.values, index->source,
									DEPENDENCY_NORMAL, DEPENDENCY_NORMAL, false);
	recordDependencyOn(
		&anchor, &(ObjectAddress){ProcedureRelationId, extension_function("geomq_trigger"), 0},
		DEPENDENCY_NORMAL);
	depend(TriggerRelationId, anchor.objectId, RelationRelationId, index->source);
	depend(TriggerRelationId, anchor.objectId, RelationRelationId, index->store);
	depend(RelationRelationId, index->store, TriggerRelationId, anchor.objectId);

	/* This one pg_dump sees, so that --clean drops the store before the source takes it along. */
	depend(RelationRelationId, index->store, RelationRelationId, index->source);
}

static void
set_condition(const IndexTrigger *trigger)
{
	Relation catalog = table_open(TriggerRelationId, RowExclusiveLock);
	HeapTuple row = get_catalog_object_by_oid(catalog, Anum_pg_trigger_oid, trigger->oid);

	row = heap_modify_tuple_by_cols(
		row, RelationGetDescr(catalog), 1, &(int){Anum_pg_trigger_tgqual},
		&(Datum){CStringGetTextDatum(trigger->condition)}, &(bool){false});
	CatalogTupleUpdate(catalog, &row->t_self, row);
	CacheInvalidateRelcacheByRelid(trigger->table);
	table_close(catalog, RowExclusiveLock);
}

static void
forget_dependency(Oid trigger, Oid relation)
{
	deleteDependencyRecordsForSpecific(TriggerRelationId, trigger, DEPENDENCY_NORMAL,
									   RelationRelationId, relation);
	CommandCounterIncrement();
}

static bool
depends_on_key(const NamedIndex *index)
{
	Store *store = store_open(index->store, AccessShareLock, SnapshotSelf);
	bool depends = false;
	ListCell *cell;

	foreach (cell, store->keys)
		depends |=
			list_member_oid(stores_around(RelationGetRelid((Relation) lfirst(cell))), index->store);
	store_close(store);
	return depends;
}

static void
replace_definition_hash(const NamedIndex *index, const IndexTrigger *definition)
{
	Fingerprint old_hash = {1, &(int64){hash_of_definition(index->definition_trigger)}};

	fold_lock(index->store);
	if (store_has_hashes(index->store, old_hash))
		fingerprint_replace(index->store, old_hash,
							(Fingerprint){1, &(int64){hash_of_definition(definition)}});
}

void
tie_definition_to_key(const NamedIndex *index)
{
	if (!OidIsValid(index->definition.key) && depends_on_key(index))
		return;

	/* REINDEX CONCURRENTLY must not move the dependency meanwhile. */
	LockRelationOid(index->store, ShareUpdateExclusiveLock);

	IndexTrigger definition = *index->definition_trigger;
	Oid named = index->definition.key;
	Store *store = store_open(index->store, AccessShareLock, SnapshotSelf);
	Oid key = RelationGetRelid((Relation) linitial(store->keys));

	store_close(store);
	if (OidIsValid(named))
	{
		definition.condition = definition_without_key(definition.condition);
		set_condition(&definition);
		replace_definition_hash(index, &definition);

		/* A restore binds a dead OID to whatever has it now. */
		if (named != index->source && named != index->store)
			forget_dependency(definition.oid, named);
	}
	forget_dependency(definition.oid, key);
	recordDependencyOn(&(ObjectAddress){TriggerRelationId, definition.oid, 0},
					   &(ObjectAddress){RelationRelationId, key, 0}, DEPENDENCY_NORMAL);
}

NamedIndex *
install_triggers(NamedIndex *index)
{
	ListCell *cell;

	foreach (cell, index->tables)
		install_table_triggers(index, lfirst(cell));
	install_table_triggers(index, index->store_table);
	tie_definition_to_key(index);
	index = named_index_reload(index);
	tie_store_to_source(index);
	CommandCounterIncrement();
	return index;
}
