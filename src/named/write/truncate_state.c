#include "postgres.h"

#include "access/xact.h"
#include "nodes/pg_list.h"
#include "utils/memutils.h"

#include "named/write/truncate_state.h"

static List *truncations;

Truncation *
truncation_find(Oid store)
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
	return truncation_find(store) != NULL;
}

/* There is no telling whether such a row will be among those that go. */
void
truncation_note_write(Oid store)
{
	Truncation *truncation = truncation_find(store);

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

Truncation *
truncation_begin(Oid store)
{
	MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);
	Truncation *truncation = palloc(sizeof *truncation);

	*truncation = (Truncation){.store = store, .subtransaction = GetCurrentSubTransactionId()};
	truncations = lappend(truncations, truncation);
	MemoryContextSwitchTo(caller);
	return truncation;
}

void
truncation_end(Truncation *truncation)
{
	truncations = list_delete_ptr(truncations, truncation);
}
