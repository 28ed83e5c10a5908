#include "postgres.h"

#include "tcop/cmdtag.h"
#include "utils/evtcache.h"
#include "utils/memutils.h"

#include "named/catalog/soundness.h"
#include "named/ddl/rebuild.h"
#include "named/ddl/trigger_install.h"
#include "named/ddl/trigger_toggle.h"
#include "named/util/names.h"
#include "named/write/autocompact.h"

typedef struct Toggle
{
	const AlterTableStmt *statement;
	Oid store;
	Oid table;
	Fingerprint before; /* the table's share */
} Toggle;

static List *toggles;

bool
toggles_all_triggers(const AlterTableCmd *command)
{
	return command->subtype == AT_DisableTrigAll || command->subtype == AT_EnableTrigAll;
}

void
toggle_begin(const AlterTableStmt *statement, Oid oid)
{
	ListCell *cell;

	toggle_forget();
	foreach (cell, stores_around(oid))
	{
		NamedIndex *index = named_index_find(lfirst_oid(cell));
		const IndexTable *table = index ? index_table(index, oid) : NULL;

		if (table == NULL || table->triggers == NIL)
			continue;

		MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);
		Toggle *toggle = palloc(sizeof *toggle);

		*toggle = (Toggle){statement, index->store, oid, fingerprint_of_table(index, table)};
		toggles = lappend(toggles, toggle);
		MemoryContextSwitchTo(caller);
	}
}

/* Another subcommand, or an event trigger that fires before geomq's, could have written rows. */
static bool
other_code_has_run(const AlterTableStmt *statement)
{
	Oid own_function = extension_function("geomq_after_ddl");
	ListCell *cell;

	foreach (cell, statement->cmds)
		if (!toggles_all_triggers(lfirst(cell)))
			return true;
	foreach (cell, EventCacheLookup(EVT_DDLCommandEnd))
	{
		const EventTriggerCacheItem *item = lfirst(cell);

		if (bms_is_empty(item->tagset) || bms_is_member(CMDTAG_ALTER_TABLE, item->tagset))
			return item->fnoid != own_function;
	}
	return true;
}

static void
undo_toggle(const Toggle *toggle)
{
	NamedIndex *index = named_index_find(toggle->store);
	const IndexTable *table = index ? index_table(index, toggle->table) : NULL;

	if (table == NULL)
		return;
	if (other_code_has_run(toggle->statement))
	{
		named_index_rebuild_if_possible(index);
		return;
	}
	fold_lock(index->store);
	if (!store_has_hashes(index->store, toggle->before))
		return;
	set_table_firing(table, TRIGGER_FIRES_ALWAYS);
	index = named_index_reload(index);
	fingerprint_replace(index->store, toggle->before,
						fingerprint_of_table(index, index_table(index, toggle->table)));
}

void
toggle_finish(const AlterTableStmt *statement)
{
	List *begun = toggles;
	ListCell *cell;

	toggle_forget();
	foreach (cell, begun)
		if (((Toggle *) lfirst(cell))->statement == statement)
			undo_toggle(lfirst(cell));
}

void
toggle_forget(void)
{
	toggles = NIL;
}
