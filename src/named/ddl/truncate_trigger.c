#include "postgres.h"

#include "access/xact.h"
#include "commands/trigger.h"
#include "utils/inval.h"
#include "utils/memutils.h"
#include "utils/rel.h"

#include "named/ddl/rebuild.h"
#include "named/ddl/truncate_trigger.h"
#include "named/write/table_scan.h"
#include "pg/runtime/export.h"

typedef struct Truncation
{
	Oid store;
	SubTransactionId subtransaction;
	bool needs_rebuild;
} Truncation;

static List *truncations;

static Truncation *
find_truncation(Oid store)
{
	ListCell *cell;

	foreach (cell, truncations)
		if (((Truncation *) lfirst(cell))->store == store)
			return lfirst(cell);
	return NULL;
}

bool
truncation_is_under_way(Oid store)
{
	return find_truncation(store) != NULL;
}

/* There is no telling whether such a row will be among those that go. */
void
truncation_note_write(Oid store)
{
	Truncation *truncation = find_truncation(store);

	if (truncation)
		truncation->needs_rebuild = true;
}

void
truncation_abandon(SubTransactionId subtransaction)
{
	ListCell *cell;

	foreach (cell, truncations)
		if (((Truncation *) lfirst(cell))->subtransaction >= subtransaction)
			truncations = foreach_delete_current(truncations, cell);
}

static Truncation *
begin_truncation(Oid store)
{
	MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);
	Truncation *truncation = palloc(sizeof *truncation);

	*truncation = (Truncation){.store = store, .subtransaction = GetCurrentSubTransactionId()};
	truncations = lappend(truncations, truncation);
	MemoryContextSwitchTo(caller);
	return truncation;
}

static void
before_truncate(NamedIndex *index, Oid table)
{
	Truncation *truncation = find_truncation(index->store);

	if (truncation == NULL)
		truncation = begin_truncation(index->store);
	truncation->needs_rebuild |= table == index->source || table == index->store;
	CommandCounterIncrement();
	if (!truncation->needs_rebuild)
		table_scan_into_log(index, &(IndexTable){.oid = table, .kind = RELKIND_RELATION}, true);
}

/* All tables have been emptied by the time that the first of these runs. */
static void
after_truncate(NamedIndex *index)
{
	Truncation *truncation = find_truncation(index->store);

	if (truncation == NULL)
		return;
	truncations = list_delete_ptr(truncations, truncation);
	if (!truncation->needs_rebuild)
		return;
	if (index->problem)
		fingerprint_invalidate(index->store);
	else
		named_index_rebuild(index);
}

/* As a BEFORE trigger for each row, which it is on a store, it makes writes do nothing. */
SQL_FUNCTION(geomq_trigger)
{
	if (!CALLED_AS_TRIGGER(fcinfo))
		ereport(ERROR, (errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
						errmsg("geomq_trigger can be called only as a trigger")));

	const TriggerData *data = (const TriggerData *) fcinfo->context;

	if (!data->tg_trigger->tgisinternal || !TRIGGER_FIRED_BY_TRUNCATE(data->tg_event))
		PG_RETURN_POINTER(NULL);

	NamedIndex *index = named_index_find(atooid(data->tg_trigger->tgargs[0]));

	if (index && TRIGGER_FIRED_BEFORE(data->tg_event))
		before_truncate(index, RelationGetRelid(data->tg_relation));
	else if (index)
		after_truncate(index);
	PG_RETURN_POINTER(NULL);
}
