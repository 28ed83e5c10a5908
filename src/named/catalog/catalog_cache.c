#include "postgres.h"

#include "access/htup_details.h"
#include "access/xact.h"
#include "catalog/namespace.h"
#include "catalog/pg_class.h"
#include "catalog/pg_inherits.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"
#include "access/genam.h"
#include "access/table.h"
#include "utils/fmgroids.h"

#include "named/catalog/catalog_cache.h"
#include "named/util/names.h"
#include "core/base/host.h"

uint64 named_epoch = 1;

static dlist_head current = DLIST_STATIC_INIT(current); /* the last one used first */
static dlist_head outdated = DLIST_STATIC_INIT(outdated);

static void
outdate(NamedIndex *index)
{
	named_epoch++;
	index->is_current = false;
	dlist_delete(&index->link);
	dlist_push_head(&outdated, &index->link);
}

static void
on_relation_change(Datum argument, Oid relation)
{
	dlist_mutable_iter iter;

	/* Any new relation may hide a name. */
	named_epoch++;
	dlist_foreach_modify (iter, &current)
	{
		NamedIndex *index = dlist_container(NamedIndex, link, iter.cur);

		if (!OidIsValid(relation) || list_member_oid(index->relations, relation))
			outdate(index);
	}
}

static IndexTable *
load_table(NamedIndex *index, Oid oid)
{
	IndexTable *table = palloc0(sizeof *table);

	table->oid = oid;
	index->relations = lappend_oid(index->relations, oid);

	/* No lock is held: if the table has just gone, so will this entry. */
	HeapTuple row = SearchSysCache1(RELOID, ObjectIdGetDatum(oid));

	if (row == NULL)
		return table;

	Form_pg_class form = (Form_pg_class) GETSTRUCT(row);
	TransactionId version = HeapTupleHeaderGetXmin(row->t_data);

	table->kind = form->relkind;
	table->version = version;
	table->file = form->relfilenode;
	table->is_unlogged =
		form->relkind == RELKIND_RELATION && form->relpersistence != RELPERSISTENCE_PERMANENT;
	if (TransactionIdIsNormal(version) && TransactionIdFollows(version, index->newest_change))
		index->newest_change = version;
	ReleaseSysCache(row);
	return table;
}

typedef struct Child
{
	Oid oid;
	TransactionId version; /* that attached it, or began to detach it */
	bool is_detaching;
} Child;

static int
compare_children(const ListCell *a, const ListCell *b)
{
	return COMPARE(((Child *) lfirst(a))->oid, ((Child *) lfirst(b))->oid);
}

/* Not find_inheritance_children, which trusts a cached flag that a concurrent ATTACH outdates. */
static List *
children_of(Oid parent)
{
	Relation catalog = table_open(InheritsRelationId, AccessShareLock);
	ScanKeyData key;
	List *children = NIL;

	ScanKeyInit(&key, Anum_pg_inherits_inhparent, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(parent));

	SysScanDesc scan = systable_beginscan(catalog, InheritsParentIndexId, true, NULL, 1, &key);

	for (HeapTuple row; (row = systable_getnext(scan)) != NULL;)
	{
		Form_pg_inherits form = (Form_pg_inherits) GETSTRUCT(row);
		Child *child = palloc(sizeof *child);

		*child =
			(Child){form->inhrelid, HeapTupleHeaderGetXmin(row->t_data), form->inhdetachpending};
		children = lappend(children, child);
	}
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);

	/* The order in which PostgreSQL locks them. */
	list_sort(children, compare_children);
	return children;
}

static void
load_tree(NamedIndex *index, Oid oid, TransactionId attached, List *detached_by)
{
	IndexTable *table = load_table(index, oid);
	ListCell *cell;

	table->attached = attached;
	table->detached_by = detached_by;
	if (detached_by != NIL)
		index->leaving = lappend(index->leaving, table);
	else
	{
		index->tables = lappend(index->tables, table);
		index->has_unlogged_rows |= table->is_unlogged;
	}
	if (table->kind == RELKIND_FOREIGN_TABLE)
		index->obstacle = "Writes to a foreign table cannot be followed.";
	foreach (cell, children_of(oid))
	{
		const Child *child = lfirst(cell);

		if (table->kind == RELKIND_RELATION)
			index->obstacle = "The table has inheritance children, which are not followed.";
		else if (table->kind == RELKIND_PARTITIONED_TABLE)
			load_tree(index, child->oid,
					  TransactionIdFollows(child->version, attached) ? child->version : attached,
					  child->is_detaching ? lappend_oid(list_copy(detached_by), child->version)
										  : detached_by);
	}
}

static void
assign_triggers(NamedIndex *index, IndexTable *table, List *triggers)
{
	ListCell *cell;

	foreach (cell, triggers)
	{
		IndexTrigger *trigger = lfirst(cell);

		if (trigger->table != table->oid || !trigger->internal ||
			trigger->definition.store != index->store)
			continue;
		table->triggers = lappend(table->triggers, trigger);
		if (table->detached_by != NIL && trigger->firing != TRIGGER_DISABLED)
			index->obstacle = "A partition is being detached, and still has the index's triggers.";
	}
	for (const int16 *type = needed_triggers(index, table); *type; type++)
	{
		const IndexTrigger *trigger = table_trigger(table, *type);

		if (trigger == NULL)
			index->problem = "Writes to the table or to a partition are not being followed.";
		else if (trigger->firing != TRIGGER_FIRES_ALWAYS)
			index->problem = "Its triggers have been disabled or altered.";
	}
}

/* Each relation is listed before it is read about, so that no change slips between. */
static bool
load(NamedIndex *index)
{
	index->store_table = load_table(index, index->store);

	const IndexTrigger *first_seen = find_definition(index->store, triggers_around(index->store));

	if (first_seen == NULL || index->store_table->kind != RELKIND_RELATION)
		return false;
	index->source = first_seen->table;
	load_tree(index, index->source, FrozenTransactionId, NIL);

	List *triggers = triggers_around(index->store);
	const IndexTrigger *trigger = find_definition(index->store, triggers);
	ListCell *cell;

	if (trigger == NULL || trigger->table != index->source)
		return false;
	index->owner = relation_owner(index->source);
	index->definition_trigger = trigger;
	index->definition = trigger->definition;
	index->columns = definition_columns(&index->definition);

	assign_triggers(index, index->store_table, triggers);
	foreach (cell, list_concat_copy(index->tables, index->leaving))
		assign_triggers(index, lfirst(cell), triggers);
	if (relation_owner(index->store) != index->owner)
		index->problem = "The table has another owner.";
	if (!has_right_persistence(index))
		index->problem = "The table or a partition has become logged or unlogged.";
	if (index->obstacle)
		index->problem = index->obstacle;
	fingerprint_compute(index);
	return true;
}

static NamedIndex *
create_entry(Oid store)
{
	MemoryContext context =
		AllocSetContextCreate(CacheMemoryContext, "geomq named index", 0, 1024, 65536);
	MemoryContext caller = MemoryContextSwitchTo(context);
	NamedIndex *index = palloc(sizeof *index);
	volatile bool found = false;

	*index = (NamedIndex){.store = store, .context = context, .is_current = true};
	dlist_push_head(&current, &index->link);
	PG_TRY();
	{
		found = load(index);
	}
	PG_FINALLY();
	{
		MemoryContextSwitchTo(caller);
		if (!found)
		{
			dlist_delete(&index->link);
			MemoryContextDelete(context);
		}
	}
	PG_END_TRY();
	return found ? index : NULL;
}

NamedIndex *
named_index_find(Oid store)
{
	dlist_iter iter;
	NamedIndex *index;

	dlist_foreach (iter, &current)
	{
		index = dlist_container(NamedIndex, link, iter.cur);
		if (index->store == store)
		{
			dlist_move_head(&current, &index->link);
			return index;
		}
	}
	do
	{
		CHECK_FOR_INTERRUPTS();
		index = create_entry(store);
	} while (index && !index->is_current);
	return index;
}

/* In the order of everyone else: the source, its partitions, then the store. */
NamedIndex *
named_index_lock(Oid store, LOCKMODE mode)
{
	NamedIndex *index;
	ListCell *cell;

	AcceptInvalidationMessages();
	while ((index = named_index_find(store)) != NULL)
	{
		if (mode > AccessShareLock)
			require_owner(index->source);
		foreach (cell, index->tables)
			if (index->is_current)
				LockRelationOid(((IndexTable *) lfirst(cell))->oid, mode);
		if (!index->is_current)
			continue;
		LockRelationOid(store, AccessShareLock);
		if (index->is_current)
			break;
	}
	return index;
}

/* Drivers send an index value untyped too, and it is then taken for a name. */
static void
fail_unknown(const text *name, bool is_relation)
{
	const char *given = text_to_cstring(name);

	ereport(ERROR, (errcode(ERRCODE_UNDEFINED_OBJECT),
					errmsg("named index \"%.*s\" does not exist",
						   pg_mbcliplen(given, (int) strlen(given), 2 * NAMEDATALEN), given),
					is_relation ? errdetail("A relation of another kind has this name.") : 0,
					strncmp(given, "\\x", 2) == 0
						? errhint("Cast an index value to bytea.")
						: errhint("The view geomq_indexes lists the named indexes.")));
}

NamedIndex *
named_index_lock_name(const text *name, LOCKMODE mode, bool missing_ok)
{
	RangeVar *parsed = name_parse(name);
	NamedIndex *index = NULL;
	Oid store = InvalidOid;
	uint64 epoch;

	/* While this waits for a lock, the name may pass to another index. */
	AcceptInvalidationMessages();
	do
	{
		Oid found = RangeVarGetRelid(parsed, NoLock, true);

		if (found == store && (index == NULL || index->is_current))
			break;
		epoch = named_epoch;
		store = found;
		index = OidIsValid(store) ? named_index_lock(store, mode) : NULL;
	} while (epoch != named_epoch);

	if (index == NULL && !missing_ok)
		fail_unknown(name, OidIsValid(store));
	return index;
}

NamedIndex *
named_index_reread(NamedIndex *index)
{
	AcceptInvalidationMessages();
	InvalidateCatalogSnapshot();
	on_relation_change((Datum) 0, index->store);
	index = named_index_find(index->store);
	if (index == NULL)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_OBJECT),
						errmsg("the named index was dropped concurrently")));
	return index;
}

NamedIndex *
named_index_reload(NamedIndex *index)
{
	CommandCounterIncrement();
	return named_index_reread(index);
}

void
catalog_cache_end_transaction(void)
{
	named_epoch++;
	while (!dlist_is_empty(&outdated))
		MemoryContextDelete(
			dlist_container(NamedIndex, link, dlist_pop_head_node(&outdated))->context);
}

static void
on_object_change(Datum argument, int cache, uint32 hash)
{
	dlist_mutable_iter iter;

	named_epoch++;
	if (cache != PROCOID && cache != ENUMOID)
		return;
	dlist_foreach_modify (iter, &current)
	{
		NamedIndex *index = dlist_container(NamedIndex, link, iter.cur);

		if (index->uses_definable_objects)
			outdate(index);
	}
}

void
catalog_cache_init(void)
{
	static const int caches[] = {PROCOID, ENUMOID, AUTHOID, AUTHMEMROLEMEM, NAMESPACEOID};

	CacheRegisterRelcacheCallback(on_relation_change, (Datum) 0);
	for (size_t i = 0; i < lengthof(caches); i++)
		CacheRegisterSyscacheCallback(caches[i], on_object_change, (Datum) 0);
}
