/*
 * What ALTER EXTENSION geomq UPDATE does to the named indexes that exist.
 */
#include "postgres.h"

#include "access/xact.h"

#include "named/ddl/trigger_install.h"
#include "named/storage/concealment.h"
#include "named/storage/store.h"
#include "named/util/subtransaction.h"
#include "pg/runtime/export.h"

static void
update_definition(void *store)
{
	const NamedIndex *index = named_index_lock(*(Oid *) store, ShareRowExclusiveLock);

	if (index == NULL)
		return;
	if (OidIsValid(index->definition.key))
		tie_definition_to_key(index);
	CommandCounterIncrement();
	store_conceal(index->store, index->source);
}

/* The script of 1.1 declares it, calls it and drops it. */
SQL_FUNCTION(geomq_update_definitions)
{
	ListCell *cell;

	foreach (cell, all_stores())
	{
		ErrorData *error = run_in_subtransaction(update_definition, &lfirst_oid(cell), KEEP_WORK);

		/* A store that its owner has spoilt must not hold everyone else at the old version. */
		if (error && !store_is_at_fault(error))
			ReThrowError(error);
	}
	PG_RETURN_VOID();
}
