#include "postgres.h"

#include "catalog/pg_class.h"
#include "utils/lsyscache.h"

#include "named/catalog/named_index.h"

AttrNumber
column_in_table(const NamedIndex *index, const Var *column, Oid table)
{
	const char *name = get_attname(index->source, column->varattno, true);

	return name ? get_attnum(table, name) : InvalidAttrNumber;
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
	if (table->kind == RELKIND_RELATION)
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
