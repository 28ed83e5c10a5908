/*
 * Follows TRUNCATE.  Emptying the source, or the store, rebuilds the index.
 * Emptying a partition logs its rows as removed, just before they go.
 */
#include "postgres.h"

#include "access/xact.h"
#include "commands/trigger.h"
#include "utils/rel.h"

#include "named/ddl/rebuild.h"
#include "named/write/truncate_state.h"
#include "named/write/table_scan.h"
#include "pg/runtime/export.h"
#include "named/catalog/soundness.h"

static void
before_truncate(NamedIndex *index, Oid table)
{
	Truncation *truncation = truncation_find(index->store);

	if (truncation == NULL)
		truncation = truncation_begin(index->store);
	truncation->needs_rebuild |= table == index->source || table == index->store;
	CommandCounterIncrement();
	if (!truncation->needs_rebuild)
		table_scan_into_log(index->store, &(IndexTable){.oid = table, .kind = RELKIND_RELATION},
							true);
}

/* All tables have been emptied by the time that the first of these runs. */
static void
after_truncate(NamedIndex *index)
{
	Truncation *truncation = truncation_find(index->store);

	if (truncation == NULL)
		return;
	truncation_end(truncation);
	if (!truncation->needs_rebuild)
		return;
	if (index->problem)
		fingerprint_invalidate(index->store);
	else
		named_index_rebuild_if_possible(index);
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
