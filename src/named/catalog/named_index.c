#include "postgres.h"

#include "catalog/pg_class.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

#include "named/catalog/named_index.h"

AttrNumber
column_in_table(const NamedIndex *index, const Var *column, Oid table)
{
	const char *name = get_attname(index->source, column->varattno, true);

	return name ? get_attnum(table, name) : InvalidAttrNumber;
}

IndexTable *
index_table(const NamedIndex *index, Oid relation)
{
	ListCell *cell;

	foreach (cell, index->tables)
		if (((IndexTable *) lfirst(cell))->oid == relation)
			return lfirst(cell);
	return relation == index->store ? index->store_table : NULL;
}

static bool
sees_detach(const IndexTable *table, Snapshot snapshot)
{
	ListCell *cell;

	foreach (cell, table->detached_by)
		if (!XidInMVCCSnapshot(lfirst_oid(cell), snapshot))
			return true;
	return false;
}

List *
leaving_tables_seen(const NamedIndex *index, Snapshot snapshot)
{
	List *seen = NIL;
	ListCell *cell;

	foreach (cell, index->leaving)
		if (!sees_detach(lfirst(cell), snapshot))
			seen = lappend(seen, lfirst(cell));
	return seen;
}

bool
has_right_persistence(const NamedIndex *index)
{
	return index->has_unlogged_rows == index->store_table->is_unlogged;
}

const int16 *
needed_triggers(const NamedIndex *index, const IndexTable *table)
{
	static const int16 for_rows[] = {ON_INSERT,       ON_UPDATE,      ON_DELETE,
									 BEFORE_TRUNCATE, AFTER_TRUNCATE, 0};
	static const int16 for_root[] = {BEFORE_TRUNCATE, AFTER_TRUNCATE, 0};
	static const int16 for_store[] = {BEFORE_WRITE, BEFORE_TRUNCATE, AFTER_TRUNCATE, 0};
	static const int16 none[] = {0};

	if (table->oid == index->store)
		return for_store;
	if (table->kind == RELKIND_RELATION && table->detached_by == NIL)
		return for_rows;
	return table->oid == index->source ? for_root : none;
}

IndexTrigger *
table_trigger(const IndexTable *table, int16 type)
{
	ListCell *cell;

	foreach (cell, table->triggers)
		if (((IndexTrigger *) lfirst(cell))->type == type)
			return lfirst(cell);
	return NULL;
}
