/*
 * geomq_shared_cache, which shows an operator what the server's cache holds.
 */
#include "postgres.h"

#include "catalog/pg_authid.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/timestamp.h"
#include "utils/tuplestore.h"

#include "pg/functions/result_table.h"
#include "pg/runtime/export.h"
#include "pg/value/shared_copy.h"

SQL_FUNCTION(geomq_shared_cache)
{
	if (!has_privs_of_role(GetUserId(), ROLE_PG_READ_ALL_STATS))
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("permission denied to list the shared cache of geomq"),
				errhint("Use a role with the privileges of pg_read_all_stats."));

	ReturnSetInfo *result = require_set_context(fcinfo, SFRM_Materialize);
	MemoryContext caller = MemoryContextSwitchTo(result->econtext->ecxt_per_query_memory);

	get_call_result_type(fcinfo, NULL, &result->setDesc);
	result->setResult = tuplestore_begin_heap(true, false, work_mem);
	MemoryContextSwitchTo(caller);

	SlotStatus *statuses = palloc(SHARED_SLOT_COUNT * sizeof *statuses);
	int count = shared_copy_list(statuses);

	for (const SlotStatus *status = statuses; status < statuses + count; status++)
	{
		const NullableDatum row[] = {
			PRESENT(ObjectIdGetDatum(status->value.database)),
			PRESENT(ObjectIdGetDatum(status->value.pointer.va_toastrelid)),
			PRESENT(Int64GetDatum(toast_size(&status->value.pointer))),
			PRESENT(BoolGetDatum(status->is_filled)),
			PRESENT(Int32GetDatum(status->holders)),
			PRESENT(TimestampTzGetDatum(status->last_used)),
		};

		result_table_add(&(ResultTable){result->setDesc, result->setResult}, row);
	}
	return (Datum) 0;
}
