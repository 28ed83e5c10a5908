#include "postgres.h"

#include "access/heapam.h"
#include "access/xact.h"
#include "access/xlog.h"
#include "catalog/pg_am.h"
#include "catalog/pg_opfamily.h"
#include "catalog/pg_type.h"
#include "commands/defrem.h"
#include "commands/tablecmds.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/datum.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "named/storage/store.h"
#include "named/util/names.h"
#include "named/util/run_as_user.h"
#include "pg/runtime/compat.h"
#include "pg/value/build_value.h"

enum
{
	COLUMN_WRITER,
	COLUMN_NUMBER,
	COLUMN_REMOVED,
	COLUMN_ROWS,
	COLUMN_MEMORY,
	COLUMN_VALUE,
	COLUMN_DETAILS,
	COLUMN_COUNT
};

static const Oid column_types[COLUMN_COUNT] = {INT8OID, INT8OID,  BOOLOID,     INT8OID,
											   INT8OID, BYTEAOID, INT8ARRAYOID};

_Static_assert(STORE_VALUE_ATTRIBUTE == COLUMN_VALUE + 1, "attributes are numbered from 1");

#define SCAN_KEY_COUNT 3

static int64 entry_number = 1;

int64
current_writer(void)
{
	return (int64) U64FromFullTransactionId(GetTopFullTransactionId());
}

int64
current_writer_if_any(void)
{
	return (int64) U64FromFullTransactionId(GetTopFullTransactionIdIfAny());
}

int64
next_entry_number(void)
{
	return entry_number;
}

RowKey
take_entry_key(void)
{
	return (RowKey){current_writer(), entry_number++};
}

/* As extension 1.0 needs it.  The first build calls store_conceal. */
Oid
store_create(Oid schema, const char *name, Oid owner)
{
	char *table = quote_qualified_identifier(get_namespace_name(schema), name);

	run_statement(psprintf("CREATE TABLE %s (writer bigint NOT NULL, number bigint NOT NULL, "
						   "removed boolean, rows bigint, memory bigint, value bytea, "
						   "details bigint[]) USING heap WITH (toast_tuple_target = 8160)",
						   table));
	run_statement(
		psprintf("ALTER TABLE %s ALTER value SET STORAGE EXTERNAL, ALTER value SET STATISTICS 0, "
				 "ALTER details SET STATISTICS 0, ENABLE ROW LEVEL SECURITY",
				 table));
	run_statement(
		psprintf("COMMENT ON TABLE %s IS 'a geomq index: see the view geomq_indexes'", table));

	Oid store = get_relname_relid(name, schema);

	run_statement(psprintf("CREATE INDEX %s ON %s (writer, number)",
						   quote_identifier(ChooseRelationName(name, NULL, "key", schema, false)),
						   table));
	ATExecChangeOwner(store, owner, true, AccessExclusiveLock);
	CommandCounterIncrement();
	return store;
}

static bool
fits_column(int position, Oid type)
{
	static Oid opaque_type;

	if (type == column_types[position])
		return true;
	if (position != COLUMN_VALUE)
		return false;
	if (type != opaque_type)
		opaque_type = extension_type(OPAQUE_TYPE_NAME);
	return OidIsValid(type) && type == opaque_type;
}

bool
has_store_columns(Oid relation)
{
	for (int i = 0; i < COLUMN_COUNT; i++)
		if (!fits_column(i, get_atttype(relation, (AttrNumber) (i + 1))))
			return false;
	return get_rel_relkind(relation) == RELKIND_RELATION;
}

static bool
table_has_layout(Relation table)
{
	TupleDesc shape = RelationGetDescr(table);

	if (table->rd_rel->relam != HEAP_TABLE_AM_OID || shape->natts != COLUMN_COUNT)
		return false;
	for (int i = 0; i < COLUMN_COUNT; i++)
		if (!fits_column(i, TupleDescAttr(shape, i)->atttypid))
			return false;
	return true;
}

static bool
key_has_layout(Relation key)
{
	if (key->rd_rel->relam != BTREE_AM_OID || key->rd_index->indnatts != 2 ||
		key->rd_index->indnkeyatts != 2 ||
		!heap_attisnull(key->rd_indextuple, Anum_pg_index_indpred, NULL))
		return false;
	for (int i = 0; i < 2; i++)
		if (key->rd_index->indkey.values[i] != i + 1 || key->rd_indoption[i] != 0 ||
			key->rd_opfamily[i] != INTEGER_BTREE_FAM_OID)
			return false;
	return true;
}

static void
fail_layout(Oid store)
{
	ereport(ERROR, (errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
					errmsg("the table that holds named index %s must keep its columns and its "
						   "one B-tree",
						   name_for_people(store)),
					errhint("Leave that table as geomq_create_index made it.")));
}

Store *
store_open(Oid oid, LOCKMODE mode, Snapshot snapshot)
{
	Store *store = palloc(sizeof *store);
	ListCell *cell;

	*store = (Store){.table = table_open(oid, mode), .snapshot = snapshot};
	if (!RelationIsPermanent(store->table) && RecoveryInProgress())
		ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
						errmsg("cannot access the index of an unlogged table during recovery")));
	if (!table_has_layout(store->table))
		fail_layout(oid);

	/* REINDEX CONCURRENTLY may mark it invalid at any moment, but keeps it up while it is locked.
	 */
	bool has_valid_key = false;
	List *indexes = RelationGetIndexList(store->table);

	foreach (cell, indexes)
	{
		Relation key = index_open(lfirst_oid(cell), mode);

		/* To keep up any other index would run its expressions as whoever writes. */
		if (!key_has_layout(key))
		{
			store->has_other_index = true;
			index_close(key, mode);
		}
		else if (key->rd_index->indisvalid)
		{
			store->keys = lcons(key, store->keys);
			has_valid_key = true;
		}
		else
			store->keys = lappend(store->keys, key);
	}
	list_free(indexes);
	if (!has_valid_key)
		fail_layout(oid);
	return store;
}

void
store_check_layout(Oid oid)
{
	Store *store = store_open(oid, AccessShareLock, SnapshotSelf);

	if (store->has_other_index)
		fail_layout(oid);
	store_close(store);
}

void
store_close(Store *store)
{
	ListCell *cell;

	if (store->scan)
	{
		ExecDropSingleTupleTableSlot(store->slot);
		index_endscan(store->scan);
	}
	foreach (cell, store->keys)
		index_close(lfirst(cell), NoLock);
	table_close(store->table, NoLock);
	list_free(store->keys);
	pfree(store);
}

static void
set_key(ScanKey key, int column, StrategyNumber strategy, RegProcedure function, int64 value)
{
	ScanKeyInit(key, (AttrNumber) (column + 1), strategy, function, Int64GetDatum(value));
}

static void
seek(Store *store, ScanKeyData *keys)
{
	if (store->scan == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(GetMemoryChunkContext(store));

		store->slot = table_slot_create(store->table, NULL);
		store->scan =
			begin_index_scan(store->table, linitial(store->keys), store->snapshot, SCAN_KEY_COUNT);
		index_rescan(store->scan, keys, SCAN_KEY_COUNT, NULL, 0);
		MemoryContextSwitchTo(caller);
	}
	else
		index_rescan(store->scan, keys, SCAN_KEY_COUNT, NULL, 0);
}

void
store_seek_rows(Store *store, int64 writer, int64 first, int64 last)
{
	ScanKeyData keys[SCAN_KEY_COUNT];

	set_key(&keys[0], COLUMN_WRITER, BTEqualStrategyNumber, F_INT8EQ, writer);
	set_key(&keys[1], COLUMN_NUMBER, BTGreaterEqualStrategyNumber, F_INT8GE, first);
	set_key(&keys[2], COLUMN_NUMBER, BTLessEqualStrategyNumber, F_INT8LE, last);
	seek(store, keys);
}

void
store_seek_writers(Store *store, int64 first, int64 last)
{
	ScanKeyData keys[SCAN_KEY_COUNT];

	set_key(&keys[0], COLUMN_WRITER, BTGreaterEqualStrategyNumber, F_INT8GE, first);
	set_key(&keys[1], COLUMN_WRITER, BTLessEqualStrategyNumber, F_INT8LE, last);
	set_key(&keys[2], COLUMN_NUMBER, BTGreaterEqualStrategyNumber, F_INT8GE, PG_INT64_MIN);
	seek(store, keys);
}

/* The scan allocates as it goes, and the caller's context may be reset before it ends. */
bool
store_next(Store *store, ScanDirection direction)
{
	MemoryContext caller = MemoryContextSwitchTo(GetMemoryChunkContext(store));

	CHECK_FOR_INTERRUPTS();

	bool found = index_getnext_slot(store->scan, direction, store->slot);

	MemoryContextSwitchTo(caller);
	return found;
}

static Datum
column(const Store *store, int position)
{
	bool is_null;
	Datum value = slot_getattr(store->slot, position + 1, &is_null);

	if (is_null)
		store_fail_damaged(store, "A row lacks a value.");
	return value;
}

RowKey
store_key(const Store *store)
{
	return (RowKey){DatumGetInt64(column(store, COLUMN_WRITER)),
					DatumGetInt64(column(store, COLUMN_NUMBER))};
}

StoredValue
store_value(const Store *store)
{
	return (StoredValue){.value = column(store, COLUMN_VALUE),
						 .key = store_key(store),
						 .place = store->slot->tts_tid,
						 .removed = DatumGetBool(column(store, COLUMN_REMOVED)),
						 .rows = DatumGetInt64(column(store, COLUMN_ROWS)),
						 .memory = DatumGetInt64(column(store, COLUMN_MEMORY))};
}

const int64 *
store_details(const Store *store, int *count)
{
	ArrayType *array = DatumGetArrayTypeP(column(store, COLUMN_DETAILS));

	if (ARR_NDIM(array) != 1 || ARR_HASNULL(array))
		store_fail_damaged(store, "A row's details are malformed.");
	*count = ARR_DIMS(array)[0];
	return (const int64 *) ARR_DATA_PTR(array);
}

StoredValue
store_find_part(Store *store, int64 number)
{
	store_seek_rows(store, WRITER_PARTS, number, number);
	if (!store_next(store, ForwardScanDirection))
		store_fail_damaged(store, "A part is missing.");
	return store_value(store);
}

StoredValue *
stored_value_copy(const StoredValue *value)
{
	StoredValue *copy = palloc(sizeof *copy);

	*copy = *value;
	copy->value = datumCopy(value->value, false, -1);
	return copy;
}

/* A subscriber keeps its own index, so logical decoding passes these rows over. */
static ItemPointerData
insert_row(Store *store, RowKey key, Datum *values, bool *nulls, CommandId command)
{
	ListCell *cell;

	values[COLUMN_WRITER] = Int64GetDatum(key.writer);
	values[COLUMN_NUMBER] = Int64GetDatum(key.number);

	HeapTuple row = heap_form_tuple(RelationGetDescr(store->table), values, nulls);

	heap_insert(store->table, row, command, HEAP_INSERT_NO_LOGICAL, NULL);

	ItemPointerData place = row->t_self;

	heap_freetuple(row);
	foreach (cell, store->keys)
		if (((Relation) lfirst(cell))->rd_index->indisready)
			index_insert(lfirst(cell), values, nulls, &place, store->table, UNIQUE_CHECK_NO, false,
						 NULL);
	return place;
}

StoredValue
store_insert_value(Store *store, RowKey key, const Builder *builder, bool removed,
				   CommandId command)
{
	StoredValue stored = {.key = key,
						  .removed = removed,
						  .rows = (int64) builder_row_count(builder),
						  .memory = (int64) builder_peak_memory(builder)};
	bytea *bytes = build_bytea(builder);
	Datum values[COLUMN_COUNT] = {[COLUMN_REMOVED] = BoolGetDatum(removed),
								  [COLUMN_ROWS] = Int64GetDatum(stored.rows),
								  [COLUMN_MEMORY] = Int64GetDatum(stored.memory),
								  [COLUMN_VALUE] = PointerGetDatum(bytes)};
	bool nulls[COLUMN_COUNT] = {[COLUMN_DETAILS] = true};

	stored.place = insert_row(store, key, values, nulls, command);
	pfree(bytes);
	return stored;
}

void
store_insert_details(Store *store, RowKey key, const int64 *details, int count)
{
	Datum *elements = palloc(count * sizeof(Datum));
	Datum values[COLUMN_COUNT] = {0};
	bool nulls[COLUMN_COUNT] = {[COLUMN_REMOVED] = true,
								[COLUMN_ROWS] = true,
								[COLUMN_MEMORY] = true,
								[COLUMN_VALUE] = true};

	for (int i = 0; i < count; i++)
		elements[i] = Int64GetDatum(details[i]);
	values[COLUMN_DETAILS] = PointerGetDatum(
		construct_array(elements, count, INT8OID, sizeof(int64), FLOAT8PASSBYVAL, TYPALIGN_DOUBLE));
	insert_row(store, key, values, nulls, GetCurrentCommandId(true));
}

void
store_delete(Store *store, ItemPointerData place)
{
	simple_heap_delete(store->table, &place);
}

void
store_fail_damaged(const Store *store, const char *detail)
{
	ereport(ERROR,
			(errcode(ERRCODE_DATA_CORRUPTED),
			 errmsg("named index %s is damaged", name_for_people(RelationGetRelid(store->table))),
			 errdetail_internal("%s", detail),
			 errhint("Call geomq_refresh_index with rebuild => true.")));
}

bool
store_is_at_fault(const ErrorData *error)
{
	return error->sqlerrcode == ERRCODE_DATA_CORRUPTED ||
		   error->sqlerrcode == ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE ||
		   error->sqlerrcode == ERRCODE_FEATURE_NOT_SUPPORTED;
}
