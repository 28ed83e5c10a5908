#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/pg_attrdef.h"
#include "catalog/pg_enum.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "lib/qunique.h"
#include "nodes/nodeFuncs.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"
#include "utils/typcache.h"

#include "core/base/host.h"
#include "named/catalog/fingerprint.h"
#include "named/util/snapshot_key.h"
#include "pg/runtime/compat.h"

/* A fact that no catalog gives. */
#define INVALID_HASH 0

/* The number of a facts row that holds for everyone.  Any other is a transaction's id. */
#define FOR_ALL 0

typedef struct FingerprintBuilder
{
	Fingerprint fingerprint;
	size_t capacity;
	NamedIndex *index;
} FingerprintBuilder;

static void
add_hash(FingerprintBuilder *list, int64 hash)
{
	RESERVE(list->fingerprint.hashes, list->capacity, list->fingerprint.count + 1);
	list->fingerprint.hashes[list->fingerprint.count++] = hash;
}

static void
add_fact(FingerprintBuilder *list, Oid object, const void *state, size_t size)
{
	add_hash(list, (int64) (hash_bytes_extended(state, (int) size, object) | 1));
}

static int
compare_hashes(const void *a, const void *b)
{
	return COMPARE(*(const int64 *) a, *(const int64 *) b);
}

static Fingerprint
finish_list(FingerprintBuilder *list)
{
	Fingerprint fingerprint = list->fingerprint;

	if (fingerprint.count > 1)
	{
		qsort(fingerprint.hashes, fingerprint.count, sizeof(int64), compare_hashes);
		fingerprint.count =
			(int) qunique(fingerprint.hashes, fingerprint.count, sizeof(int64), compare_hashes);
	}
	return fingerprint;
}

static void
add_triggers(FingerprintBuilder *list, const IndexTable *table)
{
	ListCell *cell;

	foreach (cell, table->triggers)
	{
		const IndexTrigger *trigger = lfirst(cell);

		add_fact(list, trigger->oid, &trigger->version, sizeof trigger->version);
	}
}

/* Labels are stored by name. */
static void
add_enum(FingerprintBuilder *list, Oid type)
{
	Relation catalog = table_open(EnumRelationId, AccessShareLock);
	ScanKeyData key;

	list->index->uses_definable_objects = true;
	ScanKeyInit(&key, Anum_pg_enum_enumtypid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(type));

	SysScanDesc scan = systable_beginscan(catalog, EnumTypIdLabelIndexId, true, NULL, 1, &key);

	for (HeapTuple row; (row = systable_getnext(scan)) != NULL;)
	{
		TransactionId version = HeapTupleHeaderGetRawXmin(row->t_data);
		Form_pg_enum label = (Form_pg_enum) GETSTRUCT(row);
		char *state = psprintf("%u %s", version, NameStr(label->enumlabel));

		add_fact(list, label->oid, state, strlen(state));
	}
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
}

static void
add_type(FingerprintBuilder *list, Oid type)
{
	type = getBaseType(type);
	if (type_is_enum(type))
		add_enum(list, type);
	if (get_typtype(type) != TYPTYPE_COMPOSITE)
		return;
	list->index->relations = lappend_oid(list->index->relations, get_typ_typrelid(type));

	TupleDesc fields = lookup_rowtype_tupdesc_copy(type, -1);

	for (int i = 0; i < fields->natts; i++)
	{
		Oid state[] = {i, TupleDescAttr(fields, i)->atttypid};

		add_fact(list, type, state, sizeof state);
		if (!TupleDescAttr(fields, i)->attisdropped)
			add_type(list, state[1]);
	}
}

static bool
add_function(Oid function, void *argument)
{
	static const AttrNumber bodies[] = {Anum_pg_proc_prosrc, Anum_pg_proc_prosqlbody};
	FingerprintBuilder *list = argument;

	if (function < FirstNormalObjectId)
		return false;
	list->index->uses_definable_objects = true;

	HeapTuple row = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));

	if (row == NULL)
		return false;
	for (size_t i = 0; i < lengthof(bodies); i++)
	{
		bool is_null;
		Datum body = SysCacheGetAttr(PROCOID, row, bodies[i], &is_null);
		const char *state = is_null ? "" : TextDatumGetCString(body);

		add_fact(list, function, state, strlen(state));
	}
	ReleaseSysCache(row);
	return false;
}

static bool
add_functions(Node *node, void *list)
{
	if (node == NULL)
		return false;
	check_functions_in_node(node, add_function, list);
	return expression_tree_walker(node, add_functions, list);
}

/* SET EXPRESSION rewrites a generated column and fires no trigger. */
static void
add_generated_columns(FingerprintBuilder *list, const IndexTable *table)
{
#if PG_VERSION_NUM >= 170000
	ListCell *cell;

	foreach (cell, list->index->columns)
	{
		AttrNumber column = column_in_table(list->index, lfirst(cell), table->oid);

		if (column != InvalidAttrNumber && get_attgenerated(table->oid, column))
			add_fact(list, GetAttrDefaultOid(table->oid, column), &column, sizeof column);
	}
#endif
}

Fingerprint
fingerprint_of_catalog(NamedIndex *index, const IndexTrigger *definition)
{
	FingerprintBuilder list = {.index = index};
	ListCell *cell;

	add_fact(&list, definition->oid, definition->condition, strlen(definition->condition));
	add_triggers(&list, index->store_table);
	foreach (cell, index->tables)
	{
		const IndexTable *table = lfirst(cell);

		add_triggers(&list, table);
		if (table->triggers != NIL)
			add_generated_columns(&list, table);
	}
	add_functions((Node *) index->definition.values, &list);
	foreach (cell, index->definition.values)
	{
		Node *value = lfirst(cell);
		TupleDesc fields = anonymous_row_fields(value);

		add_type(&list, exprType(value));
		for (int i = 0; fields && i < fields->natts; i++)
			add_type(&list, TupleDescAttr(fields, i)->atttypid);
	}
	return finish_list(&list);
}

Fingerprint
fingerprint_of_store(Store *store)
{
	FingerprintBuilder list = {0};
	int64 self = current_writer_if_any();

	store_seek_rows(store, WRITER_FINGERPRINT, 0, PG_INT64_MAX);
	while (store_next(store, ForwardScanDirection))
	{
		int64 number = store_key(store).number;
		int count;
		const int64 *hashes = store_details(store, &count);

		if (number == FOR_ALL || (number == self && store->snapshot != SnapshotSelf))
			for (int i = 0; i < count; i++)
				add_hash(&list, hashes[i]);
	}
	return finish_list(&list);
}

bool
fingerprint_holds(const NamedIndex *index)
{
	Store *store = store_open(index->store, AccessShareLock, SnapshotSelf);
	bool hold = fingerprint_equal(fingerprint_of_store(store), index->fingerprint);

	store_close(store);
	return hold;
}

bool
fingerprint_equal(Fingerprint a, Fingerprint b)
{
	return a.count == b.count && fingerprint_minus(a, b).count == 0;
}

Fingerprint
fingerprint_minus(Fingerprint a, Fingerprint b)
{
	FingerprintBuilder rest = {0};

	for (int i = 0; i < a.count; i++)
		if (b.count == 0 ||
			!bsearch(&a.hashes[i], b.hashes, b.count, sizeof(int64), compare_hashes))
			add_hash(&rest, a.hashes[i]);
	return rest.fingerprint;
}

static void
write_fingerprint(Oid oid, int64 number, Fingerprint fingerprint)
{
	Store *store = store_open(oid, RowExclusiveLock, SnapshotSelf);

	store_insert_details(store, (RowKey){WRITER_FINGERPRINT, number}, fingerprint.hashes,
						 fingerprint.count);
	store_close(store);

	/* Readers look at the facts only when they have nothing cached. */
	CacheInvalidateRelcacheByRelid(oid);
	CommandCounterIncrement();
}

void
fingerprint_append(Oid store, Fingerprint fingerprint)
{
	write_fingerprint(store, FOR_ALL, fingerprint);
}

void
fingerprint_invalidate(Oid store)
{
	write_fingerprint(store, FOR_ALL, (Fingerprint){1, &(int64){INVALID_HASH}});
}

void
fingerprint_invalidate_for_self(Oid store, Snapshot used)
{
	if (IsolationUsesXactSnapshot() &&
		!snapshot_key_has_same_commits(snapshot_key_of(used),
									   snapshot_key_of(GetTransactionSnapshot())))
		write_fingerprint(store, current_writer(), (Fingerprint){1, &(int64){INVALID_HASH}});
}
