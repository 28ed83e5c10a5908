#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_class.h"
#include "catalog/pg_depend.h"
#include "catalog/pg_proc.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/syscache.h"

#include "named/catalog/trigger_lookup.h"
#include "named/util/names.h"
#include "pg/runtime/compat.h"

static List *
dependent_triggers(Oid class, Oid object)
{
	Relation catalog = table_open(DependRelationId, AccessShareLock);
	ScanKeyData keys[2];
	List *oids = NIL;

	ScanKeyInit(&keys[0], Anum_pg_depend_refclassid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(class));
	ScanKeyInit(&keys[1], Anum_pg_depend_refobjid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(object));

	SysScanDesc scan =
		systable_beginscan(catalog, DependReferenceIndexId, true, NULL, lengthof(keys), keys);

	for (HeapTuple row; (row = systable_getnext(scan)) != NULL;)
		if (((Form_pg_depend) GETSTRUCT(row))->classid == TriggerRelationId)
			oids = lappend_oid(oids, ((Form_pg_depend) GETSTRUCT(row))->objid);
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	list_sort(oids, list_oid_cmp);
	list_deduplicate_oid(oids);
	return oids;
}

/* NULL unless the trigger is well formed. */
static IndexTrigger *
decode_trigger(HeapTuple row, TupleDesc shape)
{
	Form_pg_trigger form = (Form_pg_trigger) GETSTRUCT(row);
	IndexTrigger *trigger = palloc(sizeof *trigger);
	bool is_null;
	Datum condition = heap_getattr(row, Anum_pg_trigger_tgqual, shape, &is_null);

	*trigger = (IndexTrigger){.oid = form->oid,
							  .table = form->tgrelid,
							  .type = form->tgtype,
							  .internal = form->tgisinternal && !OidIsValid(form->tgparentid),
							  .cloned = OidIsValid(form->tgparentid),
							  .firing = form->tgenabled,
							  .version = HeapTupleHeaderGetRawXmin(row->t_data),
							  .condition = is_null ? NULL : TextDatumGetCString(condition)};
	if (trigger->internal)
	{
		Datum arguments = heap_getattr(row, Anum_pg_trigger_tgargs, shape, &is_null);

		trigger->definition.store = atooid(TextDatumGetCString(arguments));
		return trigger;
	}
	if (form->tgtype != ON_DELETE || trigger->condition == NULL)
		return NULL;
	return definition_read(trigger->condition, &trigger->definition) ? trigger : NULL;
}

static List *
read_triggers(List *oids)
{
	if (oids == NIL)
		return NIL;

	Oid function = extension_function("geomq_trigger");
	Relation catalog = table_open(TriggerRelationId, AccessShareLock);
	List *triggers = NIL;
	ListCell *cell;

	foreach (cell, oids)
	{
		ScanKeyData key;

		ScanKeyInit(&key, Anum_pg_trigger_oid, BTEqualStrategyNumber, F_OIDEQ,
					ObjectIdGetDatum(lfirst_oid(cell)));

		SysScanDesc scan = systable_beginscan(catalog, TriggerOidIndexId, true, NULL, 1, &key);
		HeapTuple row = systable_getnext(scan);

		if (row && ((Form_pg_trigger) GETSTRUCT(row))->tgfoid == function)
		{
			IndexTrigger *trigger = decode_trigger(row, RelationGetDescr(catalog));

			if (trigger)
				triggers = lappend(triggers, trigger);
		}
		systable_endscan(scan);
	}
	table_close(catalog, AccessShareLock);
	return triggers;
}

List *
triggers_around(Oid relation)
{
	return read_triggers(dependent_triggers(RelationRelationId, relation));
}

static List *
stores_of(List *triggers)
{
	List *stores = NIL;
	ListCell *cell;

	foreach (cell, triggers)
		stores = list_append_unique_oid(stores, ((IndexTrigger *) lfirst(cell))->definition.store);
	return stores;
}

List *
stores_around(Oid relation)
{
	return stores_of(triggers_around(relation));
}

List *
all_stores(void)
{
	return stores_of(read_triggers(
		dependent_triggers(ProcedureRelationId, extension_function("geomq_definition"))));
}

static bool
has_internal_trigger(Oid store, Oid table, List *triggers)
{
	ListCell *cell;

	foreach (cell, triggers)
	{
		const IndexTrigger *trigger = lfirst(cell);

		if (trigger->internal && trigger->table == table && trigger->definition.store == store)
			return true;
	}
	return false;
}

/*
 * Anyone can name a store in a trigger on a table of their own.  It counts
 * only if the store is already bound to that table, or is free and theirs.
 */
IndexTrigger *
find_definition(Oid store, List *triggers)
{
	bool is_bound = has_internal_trigger(store, store, triggers);
	ListCell *cell;

	foreach (cell, triggers)
	{
		IndexTrigger *trigger = lfirst(cell);

		if (trigger->internal || trigger->cloned || trigger->definition.store != store ||
			trigger->table == store)
			continue;
		if (is_bound ? has_internal_trigger(store, trigger->table, triggers)
					 : relation_owner(trigger->table) == relation_owner(store))
			return trigger;
	}
	return NULL;
}

Oid
relation_owner(Oid relation)
{
	HeapTuple row = SearchSysCache1(RELOID, ObjectIdGetDatum(relation));

	if (row == NULL)
		return InvalidOid;

	Oid owner = ((Form_pg_class) GETSTRUCT(row))->relowner;

	ReleaseSysCache(row);
	return owner;
}

void
require_owner(Oid table)
{
	if (!OidIsValid(relation_owner(table)))
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_TABLE),
						errmsg("relation with OID %u does not exist", table)));
	if (!owns_table(table, GetUserId()))
		aclcheck_error(ACLCHECK_NOT_OWNER, OBJECT_TABLE, get_rel_name(table));
}
