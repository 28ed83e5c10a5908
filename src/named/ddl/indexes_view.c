/*
 * The rows of the view geomq_indexes.
 */
#include "postgres.h"

#include "funcapi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/snapmgr.h"

#include "named/read/resolver.h"
#include "named/storage/manifest.h"
#include "named/util/names.h"
#include "named/write/change_log.h"
#include "pg/functions/result_table.h"
#include "pg/runtime/export.h"
#include "named/catalog/soundness.h"
#include "named/util/subtransaction.h"

enum
{
	COLUMN_NAME,
	COLUMN_TABLE,
	COLUMN_ITEM,
	COLUMN_ID,
	COLUMN_WEIGHT,
	COLUMN_STRUCTURE,
	COLUMN_ITEMS,
	COLUMN_PENDING,
	COLUMN_PARTS,
	COLUMN_BYTES,
	COLUMN_NEEDS_REFRESH,
	COLUMN_COUNT
};

_Static_assert(COLUMN_COUNT <= MAX_RESULT_COLUMNS, "a row of the view must fit a result table");

/* A snapshot that is older than the index sees none. */
static void
describe_contents(const NamedIndex *index, NullableDatum *values)
{
	Store *store = store_open(index->store, AccessShareLock, GetActiveSnapshot());
	const Manifest *manifest = manifest_read(store, 0);
	LogTotals totals = {0};
	ListCell *cell;

	if (manifest)
	{
		manifest_visit_log(store, manifest, 0, totals_add, &totals);

		int64 pending = totals.rows;

		foreach (cell, manifest_parts(store, manifest))
			totals_add(lfirst(cell), &totals);
		values[COLUMN_PENDING] = PRESENT(Int64GetDatum(pending));
		values[COLUMN_ITEMS] = PRESENT(Int64GetDatum(totals.rows - 2 * totals.removed_rows));
		values[COLUMN_PARTS] = PRESENT(Int32GetDatum(manifest->part_count));
		values[COLUMN_BYTES] = PRESENT(Int64GetDatum(totals.bytes));
	}
	store_close(store);
}

static NullableDatum
expression_text(const NamedIndex *index, void *expression)
{
	return text_column(definition_text(expression, index->source));
}

typedef struct ViewRow
{
	Oid store;
	NullableDatum values[COLUMN_COUNT];
} ViewRow;

static void
describe(void *argument)
{
	NamedIndex *index = named_index_lock(((ViewRow *) argument)->store, AccessShareLock);
	NullableDatum *values = ((ViewRow *) argument)->values;

	if (index == NULL)
		return;

	const Definition *definition = &index->definition;

	values[COLUMN_NAME] = text_column(name_for_people(index->store));
	values[COLUMN_TABLE] = PRESENT(ObjectIdGetDatum(index->source));
	values[COLUMN_ITEM] = expression_text(index, definition_item(definition));
	values[COLUMN_ID] = expression_text(index, linitial(definition->values));
	if (definition->weighted)
		values[COLUMN_WEIGHT] = expression_text(index, llast(definition->values));
	values[COLUMN_STRUCTURE] = text_column(definition->structure);

	/* This stands if the store cannot be read. */
	values[COLUMN_NEEDS_REFRESH] = PRESENT(BoolGetDatum(true));
	if (!named_index_is_sound(&index))
		return;
	if (may_ask(index))
		describe_contents(index, values);
	values[COLUMN_NEEDS_REFRESH] = PRESENT(BoolGetDatum(false));
}

/* Anyone may list the indexes, so the locks are not kept, and one bad store hides no other. */
static void
add_row(ReturnSetInfo *result, Oid store)
{
	ViewRow row = {.store = store};

	for (int column = 0; column < COLUMN_COUNT; column++)
		row.values[column] = ABSENT;

	ErrorData *error = run_in_subtransaction(describe, &row, UNDO_WORK);

	if (error && !store_is_at_fault(error))
		ReThrowError(error);
	if (!row.values[COLUMN_NAME].isnull)
		result_table_add(&(ResultTable){result->setDesc, result->setResult}, row.values);
}

SQL_FUNCTION(geomq_list_indexes)
{
	ReturnSetInfo *result = require_set_context(fcinfo, SFRM_Materialize);
	MemoryContext caller = MemoryContextSwitchTo(result->econtext->ecxt_per_query_memory);
	ListCell *cell;

	get_call_result_type(fcinfo, NULL, &result->setDesc);
	result->setResult = tuplestore_begin_heap(true, false, work_mem);
	MemoryContextSwitchTo(caller);
	log_flush();
	foreach (cell, all_stores())
		add_row(result, lfirst_oid(cell));
	return (Datum) 0;
}
