#include "postgres.h"

#include "access/htup_details.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/tuplestore.h"

#include "pg/functions/query_call.h"
#include "pg/functions/result_table.h"
#include "pg/types/numeric_key.h"

typedef struct Row
{
	Datum values[MAX_RESULT_COLUMNS];
	bool nulls[MAX_RESULT_COLUMNS];
} Row;

ReturnSetInfo *
require_set_context(FunctionCallInfo fcinfo, SetFunctionReturnMode mode)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;

	if (result == NULL || !IsA(result, ReturnSetInfo) || !(result->allowedModes & mode))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("set-valued function called in context that cannot accept a set"));
	result->returnMode = mode;
	return result;
}

static TupleDesc
result_columns(FunctionCallInfo fcinfo)
{
	void **state = call_own_state(fcinfo);

	if (*state == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(fcinfo->flinfo->fn_mcxt);
		TupleDesc columns;

		if (get_call_result_type(fcinfo, NULL, &columns) != TYPEFUNC_COMPOSITE ||
			columns->natts > MAX_RESULT_COLUMNS)
			elog(ERROR, "a geomq function is declared with the wrong result type");
		*state = BlessTupleDesc(columns);
		MemoryContextSwitchTo(caller);
	}
	return *state;
}

static void
split_row(Row *row, TupleDesc columns, const NullableDatum *cells)
{
	for (int i = 0; i < columns->natts; i++)
	{
		row->values[i] = cells[i].value;
		row->nulls[i] = cells[i].isnull;
	}
}

ResultTable
result_table_create(FunctionCallInfo fcinfo)
{
	ReturnSetInfo *result = require_set_context(fcinfo, SFRM_Materialize);
	TupleDesc columns = result_columns(fcinfo);
	MemoryContext caller = MemoryContextSwitchTo(result->econtext->ecxt_per_query_memory);

	result->setResult =
		tuplestore_begin_heap(result->allowedModes & SFRM_Materialize_Random, false, work_mem);
	MemoryContextSwitchTo(caller);
	return (ResultTable){columns, result->setResult};
}

void
result_table_add(const ResultTable *table, const NullableDatum *row)
{
	Row split;

	split_row(&split, table->columns, row);
	CHECK_FOR_INTERRUPTS();
	tuplestore_putvalues(table->rows, table->columns, split.values, split.nulls);
}

Datum
result_row(FunctionCallInfo fcinfo, const NullableDatum *row)
{
	TupleDesc columns = result_columns(fcinfo);
	Row split;

	split_row(&split, columns, row);
	return HeapTupleGetDatum(heap_form_tuple(columns, split.values, split.nulls));
}

NullableDatum
text_column(const char *text)
{
	return text ? PRESENT(CStringGetTextDatum(text)) : ABSENT;
}

NullableDatum
weight_column(Key weight, uint32 scale)
{
	return decimal_class(weight) == DECIMAL_NULL ? ABSENT : PRESENT(key_to_numeric(weight, scale));
}
