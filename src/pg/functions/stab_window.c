/*
 * geomq_stab, geomq_window and geomq_window_uuid.
 *
 * They speak the value-per-call protocol themselves: SRF_FIRSTCALL_INIT would
 * take fn_extra and make a memory context for each set, which costs more than
 * the search.  All ids of a set are found in its first call.
 */
#include "postgres.h"

#include "executor/executor.h"

#include "pg/functions/query_call.h"
#include "pg/functions/result_table.h"
#include "pg/runtime/export.h"
#include "pg/types/row_id.h"

typedef struct IdCursor
{
	const IdList *ids; /* NULL between sets */
	size_t position;
	bool watched; /* the executor will call abandon_set */
} IdCursor;

/* On a rescan, or when LIMIT stops a set early. */
static void
abandon_set(Datum argument)
{
	*(IdCursor *) DatumGetPointer(argument) = (IdCursor){0};
}

static IdCursor *
start_set(FunctionCallInfo fcinfo, IdFunction function)
{
	ReturnSetInfo *result = require_set_context(fcinfo, SFRM_ValuePerCall);
	const IdList *ids = call_matching_ids(fcinfo, function);
	void **state = call_own_state(fcinfo);

	if (*state == NULL)
		*state = MemoryContextAllocZero(fcinfo->flinfo->fn_mcxt, sizeof(IdCursor));

	IdCursor *cursor = *state;

	if (!cursor->watched)
		RegisterExprContextCallback(result->econtext, abandon_set, PointerGetDatum(cursor));
	*cursor = (IdCursor){.ids = ids, .watched = true};
	return cursor;
}

static inline Datum
next_id(FunctionCallInfo fcinfo, IdFunction function)
{
	IdCursor *cursor = fcinfo->flinfo->fn_extra ? *call_own_state(fcinfo) : NULL;

	if (cursor == NULL || cursor->ids == NULL)
		cursor = start_set(fcinfo, function);

	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	const IdList *ids = cursor->ids;
	size_t position = cursor->position++;

	Assert(position <= ids->count);
	if (position == ids->count)
	{
		cursor->ids = NULL;
		result->isDone = ExprEndResult;
		PG_RETURN_NULL();
	}
	result->isDone = ExprMultipleResult;
	if (function == UUIDS_OF_WINDOW)
		return row_id_to_uuid((RowId){ids->high[position], ids->low[position]});
	PG_RETURN_INT64((int64) ids->low[position]);
}

SQL_FUNCTION(geomq_stab)
{
	return next_id(fcinfo, IDS_OF_STAB);
}

SQL_FUNCTION(geomq_window)
{
	return next_id(fcinfo, IDS_OF_WINDOW);
}

SQL_FUNCTION(geomq_window_uuid)
{
	return next_id(fcinfo, UUIDS_OF_WINDOW);
}
