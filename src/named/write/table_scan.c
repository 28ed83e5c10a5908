#include "postgres.h"

#include "access/table.h"
#include "access/tableam.h"
#include "catalog/pg_class.h"
#include "executor/executor.h"
#include "storage/bufmgr.h"
#include "utils/snapmgr.h"
#include "rewrite/rewriteHandler.h"

#include "named/storage/external_merge.h"
#include "named/util/memory_budget.h"
#include "named/util/run_as_user.h"
#include "named/write/change_log.h"
#include "named/write/table_scan.h"
#include "pg/value/build_value.h"
#include "named/catalog/soundness.h"

#define ROWS_PER_REPORT 4096
#define SORTED_VALUE_MEMORY ((size_t) 512 * 1024)

typedef struct Scanner
{
	const TableScan *scan;
	RowReader *reader;
	Merger gathered;
	int64 rows;
	ExternalMerge *sorter; /* NULL while all rows fit in one builder */
} Scanner;

static void
pass_to_sorter(Scanner *scanner)
{
	bytea *value = build_bytea(scanner->gathered.builders[false]);

	merger_clear(&scanner->gathered);
	if (scanner->sorter == NULL)
		scanner->sorter = external_merge_begin();
	external_merge_add(scanner->sorter, PointerGetDatum(value), false);
	pfree(value);
}

static void
add_row(Scanner *scanner, const NullableDatum *columns)
{
	Merger *gathered = &scanner->gathered;

	CHECK_FOR_INTERRUPTS();

	/* Once the rows have to be sorted, small values get them there the fastest. */
	if (merger_memory(gathered) > (scanner->sorter ? SORTED_VALUE_MEMORY : memory_budget()))
	{
		pass_to_sorter(scanner);
		merger_use_type(gathered, row_reader_type(scanner->reader));
	}
	row_reader_evaluate(scanner->reader, columns);
	row_reader_add(scanner->reader, gathered->builders[false]);
	if (++scanner->rows % ROWS_PER_REPORT == 0)
		progress_advance(scanner->scan->progress, ROWS_PER_REPORT);
}

/* NULL unless the column is virtual, and so has no value in the stored row. */
static ExprState *
prepare_virtual_column(Relation table, AttrNumber number, EState *executor)
{
#if PG_VERSION_NUM >= 180000
	if (TupleDescAttr(RelationGetDescr(table), number - 1)->attgenerated ==
		ATTRIBUTE_GENERATED_VIRTUAL)
		return ExecPrepareExpr((Expr *) build_generation_expression(table, number), executor);
#endif
	return NULL;
}

static void
read_table(Scanner *scanner, Oid oid)
{
	const NamedIndex *index = scanner->scan->index;
	Relation table = table_open(oid, AccessShareLock);
	int count = list_length(index->columns);
	AttrNumber *numbers = palloc(count * sizeof(AttrNumber));
	ExprState **virtuals = palloc(count * sizeof(ExprState *));
	NullableDatum *columns = palloc(count * sizeof(NullableDatum));
	EState *executor = CreateExecutorState();
	ExprContext *context = GetPerTupleExprContext(executor);
	TupleTableSlot *slot = table_slot_create(table, NULL);
	TableScanDesc rows = table_beginscan(table, scanner->scan->snapshot, 0, NULL);

	for (int i = 0; i < count; i++)
	{
		numbers[i] = column_in_table(index, list_nth(index->columns, i), oid);
		if (numbers[i] <= 0)
			elog(ERROR, "a column of a named index is missing from table %u", oid);
		virtuals[i] = prepare_virtual_column(table, numbers[i], executor);
	}
	context->ecxt_scantuple = slot;
	while (table_scan_getnextslot(rows, ForwardScanDirection, slot))
	{
		for (int i = 0; i < count; i++)
			columns[i].value =
				virtuals[i] ? ExecEvalExprSwitchContext(virtuals[i], context, &columns[i].isnull)
							: slot_getattr(slot, numbers[i], &columns[i].isnull);
		add_row(scanner, columns);
		ResetExprContext(context);
	}
	table_endscan(rows);
	ExecDropSingleTupleTableSlot(slot);
	FreeExecutorState(executor);
	table_close(table, NoLock);
}

void
table_scan_run(const TableScan *scan)
{
	Scanner scanner = {.scan = scan,
					   .reader = row_reader_create(scan->index),
					   .gathered = merger_begin(scan->structure)};
	Merger *gathered = &scanner.gathered;
	ListCell *cell;

	merger_use_type(gathered, row_reader_type(scanner.reader));
	progress_stage(scan->progress, "read");

	UserScope scope = user_scope_enter(scan->index->owner);

	scanner.reader->is_in_scope = true;
	foreach (cell, scan->tables)
		if (((IndexTable *) lfirst(cell))->kind == RELKIND_RELATION)
			read_table(&scanner, ((IndexTable *) lfirst(cell))->oid);
	user_scope_leave(scope);

	if (scanner.sorter == NULL)
		scan->take(gathered->builders[false], scan->argument);
	else
	{
		pass_to_sorter(&scanner);
		progress_stage(scan->progress, "indexed");
		for (; external_merge_next(scanner.sorter, gathered); merger_clear(gathered))
		{
			scan->take(gathered->builders[false], scan->argument);
			progress_advance(scan->progress, (int64) merger_rows(gathered));
		}
	}
	merger_end(gathered);
}

/* Then all snapshots agree on them. */
static bool
have_no_pages(List *tables)
{
	ListCell *cell;
	BlockNumber pages = 0;

	foreach (cell, tables)
	{
		if (pages > 0 || ((IndexTable *) lfirst(cell))->kind != RELKIND_RELATION)
			continue;

		Relation table = table_open(((IndexTable *) lfirst(cell))->oid, NoLock);

		pages = RelationGetNumberOfBlocks(table);
		table_close(table, NoLock);
	}
	return pages == 0;
}

void
table_scan_newest(TableScan *scan)
{
	scan->snapshot = RegisterSnapshot(GetLatestSnapshot());
	table_scan_run(scan);
	if (!have_no_pages(scan->tables))
		fingerprint_invalidate_for_self(scan->index->store, scan->snapshot);
	UnregisterSnapshot(scan->snapshot);

	/* A function that was replaced during the scan may get its old body back. */
	if (scan->index->uses_definable_objects &&
		fingerprint_minus(scan->index->fingerprint, named_index_reread(scan->index)->fingerprint)
				.count > 0)
		fingerprint_invalidate(scan->index->store);
}

typedef struct LogTarget
{
	Oid store;
	bool removed;
} LogTarget;

static void
log_builder(const Builder *builder, void *argument)
{
	LogTarget *target = argument;

	if (builder_input_count(builder) > 0)
		log_rows(target->store, builder, target->removed);
}

void
table_scan_into_log(Oid store, IndexTable *table, bool removed)
{
	LogTarget target = {.store = store, .removed = removed};
	NamedIndex *index = log_prepare(store);

	if (index == NULL || !index->is_sound)
		return;
	table_scan_newest(&(TableScan){.index = index,
								   .tables = list_make1(table),
								   .structure = STRUCTURE_AUTO,
								   .take = log_builder,
								   .argument = &target});
}
