#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_attrdef.h"
#include "catalog/pg_enum.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "lib/qunique.h"
#include "mb/pg_wchar.h"
#include "nodes/nodeFuncs.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
#include "utils/typcache.h"

#include "core/base/host.h"
#include "named/catalog/fingerprint.h"
#include "pg/runtime/compat.h"
#include "pg/types/key_types.h"

typedef struct Hasher
{
	NamedIndex *index;
	List *hashes; /* of int64s */
	List *labels; /* those of them that are of enum labels */
	bool is_even; /* what is being added now */
	bool calls_user_function;
} Hasher;

static int64
hash_state(Oid object, const void *state, size_t size, bool is_even)
{
	uint64 hash = hash_bytes_extended(state, (int) size, object);

	/* The 4 keeps an even hash from being INVALID_HASH or EVEN_HASHES_MARK. */
	return (int64) (is_even ? (hash | 4) & ~UINT64CONST(1) : hash | 1);
}

static void
add_hash(Hasher *hasher, int64 hash)
{
	hasher->hashes = lappend(hasher->hashes, memcpy(palloc(sizeof hash), &hash, sizeof hash));
}

static void
add_state(Hasher *hasher, Oid object, const void *state, size_t size)
{
	add_hash(hasher, hash_state(object, state, size, hasher->is_even));
}

static int
compare_hashes(const void *a, const void *b)
{
	return COMPARE(*(const int64 *) a, *(const int64 *) b);
}

static Fingerprint
fingerprint_from_hashes(int64 *hashes, int count)
{
	if (count > 1)
	{
		qsort(hashes, count, sizeof(int64), compare_hashes);
		count = (int) qunique(hashes, count, sizeof(int64), compare_hashes);
	}
	return (Fingerprint){count, hashes};
}

Fingerprint
fingerprint_from_list(List *list)
{
	int64 *hashes = palloc(list_length(list) * sizeof(int64));
	ListCell *cell;

	foreach (cell, list)
		hashes[foreach_current_index(cell)] = *(int64 *) lfirst(cell);
	return fingerprint_from_hashes(hashes, list_length(list));
}

static void
add_triggers(Hasher *hasher, const IndexTable *table)
{
	ListCell *cell;

	foreach (cell, table->triggers)
	{
		const IndexTrigger *trigger = lfirst(cell);

		add_state(hasher, trigger->oid, &trigger->version, sizeof trigger->version);
	}
}

/* Labels are stored by name. */
static void
add_enum(Hasher *hasher, Oid type)
{
	Relation catalog = table_open(EnumRelationId, AccessShareLock);
	ScanKeyData key;

	hasher->index->uses_definable_objects = true;
	ScanKeyInit(&key, Anum_pg_enum_enumtypid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(type));

	SysScanDesc scan = systable_beginscan(catalog, EnumTypIdLabelIndexId, true, NULL, 1, &key);

	for (HeapTuple row; (row = systable_getnext(scan)) != NULL;)
	{
		TransactionId version = HeapTupleHeaderGetRawXmin(row->t_data);
		Form_pg_enum label = (Form_pg_enum) GETSTRUCT(row);
		char *state = psprintf("%u %s", version, NameStr(label->enumlabel));

		add_state(hasher, label->oid, state, strlen(state));
		hasher->labels = lappend(hasher->labels, llast(hasher->hashes));
	}
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
}

static bool
is_stored_as_text(Oid type)
{
	const KeyType *key = key_type_of(type);

	return key && key->family == FAMILY_TEXT;
}

/*
 * In these encodings, two labels can be the same in UTF-8.  Release 1.0 stored
 * them alike, where a query now tells them apart, so its stores must not match.
 */
static void
add_label_encoding(Hasher *hasher)
{
	int encoding = GetDatabaseEncoding();

	if (encoding == PG_EUC_JP || encoding == PG_EUC_TW || encoding == PG_EUC_JIS_2004)
		add_state(hasher, InvalidOid, &encoding, sizeof encoding);
}

static void
add_type(Hasher *hasher, Oid type)
{
	type = getBaseType(type);
	if (!hasher->is_even && is_stored_as_text(type))
		add_label_encoding(hasher);
	if (type_is_enum(type))
		add_enum(hasher, type);
	if (hasher->is_even && type_is_array(type))
		add_type(hasher, get_element_type(type));
	if (get_typtype(type) != TYPTYPE_COMPOSITE)
		return;
	hasher->index->relations = lappend_oid(hasher->index->relations, get_typ_typrelid(type));

	TupleDesc fields = lookup_rowtype_tupdesc_copy(type, -1);

	for (int i = 0; i < fields->natts; i++)
	{
		Oid state[] = {i, TupleDescAttr(fields, i)->atttypid};

		add_state(hasher, type, state, sizeof state);
		if (!TupleDescAttr(fields, i)->attisdropped)
			add_type(hasher, state[1]);
	}
}

/* What besides its body decides a function's result. */
static void
add_function_options(Hasher *hasher, HeapTuple row)
{
	Form_pg_proc form = (Form_pg_proc) GETSTRUCT(row);
	char *state = psprintf("%d %d", form->proisstrict, form->prosecdef);
	bool is_null;
	Datum value = SysCacheGetAttr(PROCOID, row, Anum_pg_proc_proconfig, &is_null);

	if (!is_null)
		state = psprintf("%s %s", state, OidOutputFunctionCall(F_ARRAY_OUT, value));

	/* Reading the tree drops its positions in the text of CREATE FUNCTION. */
	value = SysCacheGetAttr(PROCOID, row, Anum_pg_proc_proargdefaults, &is_null);
	if (!is_null)
		state = psprintf("%s %s", state, nodeToString(stringToNode(TextDatumGetCString(value))));
	add_hash(hasher, hash_state(form->oid, state, strlen(state), true));
}

static bool
add_function(Oid function, void *argument)
{
	static const AttrNumber bodies[] = {Anum_pg_proc_prosrc, Anum_pg_proc_prosqlbody};
	Hasher *hasher = argument;

	if (function < FirstNormalObjectId)
		return false;
	hasher->index->uses_definable_objects = hasher->calls_user_function = true;

	HeapTuple row = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));

	if (row == NULL)
		return false;
	for (size_t i = 0; i < lengthof(bodies); i++)
	{
		bool is_null;
		Datum body = SysCacheGetAttr(PROCOID, row, bodies[i], &is_null);
		const char *state = is_null ? "" : TextDatumGetCString(body);

		add_state(hasher, function, state, strlen(state));
	}
	add_function_options(hasher, row);
	ReleaseSysCache(row);
	return false;
}

static bool
add_functions(Node *node, void *hasher)
{
	if (node == NULL)
		return false;
	check_functions_in_node(node, add_function, hasher);
	return expression_tree_walker(node, add_functions, hasher);
}

/* SET EXPRESSION changes a generated column and fires no trigger. */
static void
add_generated_columns(Hasher *hasher, const IndexTable *table)
{
#if PG_VERSION_NUM >= 170000
	ListCell *cell;

	foreach (cell, hasher->index->columns)
	{
		AttrNumber column = column_in_table(hasher->index, lfirst(cell), table->oid);
		char kind = column > 0 ? get_attgenerated(table->oid, column) : '\0';

		if (kind != '\0')
			add_state(hasher, GetAttrDefaultOid(table->oid, column), &column, sizeof column);

		/* Release 1.0 read a virtual column as NULL, so its stores must not match. */
		if (kind != '\0' && kind != ATTRIBUTE_GENERATED_STORED)
			add_state(hasher, table->oid, &kind, sizeof kind);
	}
#endif
}

static void
add_table(Hasher *hasher, const IndexTable *table)
{
	add_triggers(hasher, table);
	if (table->triggers != NIL)
		add_generated_columns(hasher, table);
}

static void
add_value_types(Hasher *hasher)
{
	ListCell *cell;

	foreach (cell, hasher->index->definition.values)
	{
		Node *value = lfirst(cell);
		TupleDesc fields = anonymous_row_fields(value);

		add_type(hasher, exprType(value));
		for (int i = 0; fields && i < fields->natts; i++)
			add_type(hasher, TupleDescAttr(fields, i)->atttypid);
	}
}

/* A new field changes what IS NULL says of a row, and a user's function may read a label's name. */
static void
add_column_types(Hasher *hasher)
{
	ListCell *cell;

	foreach (cell, hasher->index->columns)
	{
		const Var *column = lfirst(cell);

		if (column->varattno > 0 &&
			(hasher->calls_user_function || type_is_rowtype(column->vartype)))
			add_type(hasher, column->vartype);
	}
}

int64
hash_of_definition(const IndexTrigger *definition)
{
	return hash_state(definition->oid, definition->condition, strlen(definition->condition), false);
}

void
fingerprint_compute(NamedIndex *index)
{
	Hasher hasher = {.index = index};
	ListCell *cell;

	add_hash(&hasher, hash_of_definition(index->definition_trigger));
	add_triggers(&hasher, index->store_table);
	foreach (cell, index->tables)
		add_table(&hasher, lfirst(cell));
	add_functions((Node *) index->definition.values, &hasher);
	add_value_types(&hasher);

	hasher.is_even = true;
	add_hash(&hasher, EVEN_HASHES_MARK);
	add_column_types(&hasher);

	index->fingerprint = fingerprint_from_list(hasher.hashes);
	index->labels = fingerprint_from_list(hasher.labels);
}

Fingerprint
fingerprint_of_table(NamedIndex *index, const IndexTable *table)
{
	Hasher hasher = {.index = index};

	add_table(&hasher, table);
	return fingerprint_from_list(hasher.hashes);
}

bool
fingerprint_has(Fingerprint fingerprint, int64 hash)
{
	return fingerprint.count > 0 &&
		   bsearch(&hash, fingerprint.hashes, fingerprint.count, sizeof(int64), compare_hashes);
}

bool
fingerprint_has_all(Fingerprint whole, Fingerprint part)
{
	for (int i = 0; i < part.count; i++)
		if (!fingerprint_has(whole, part.hashes[i]))
			return false;
	return true;
}

bool
fingerprint_equal(Fingerprint a, Fingerprint b)
{
	return a.count == b.count && fingerprint_has_all(a, b);
}

Fingerprint
fingerprint_union(Fingerprint a, Fingerprint b)
{
	int64 *hashes = palloc((a.count + b.count) * sizeof(int64));

	for (int i = 0; i < a.count + b.count; i++)
		hashes[i] = i < a.count ? a.hashes[i] : b.hashes[i - a.count];
	return fingerprint_from_hashes(hashes, a.count + b.count);
}

Fingerprint
fingerprint_minus(Fingerprint a, Fingerprint b)
{
	Fingerprint rest = {.hashes = palloc(a.count * sizeof(int64))};

	for (int i = 0; i < a.count; i++)
		if (!fingerprint_has(b, a.hashes[i]))
			rest.hashes[rest.count++] = a.hashes[i];
	return rest;
}

Fingerprint
fingerprint_lacking(const NamedIndex *index, Fingerprint stored)
{
	Fingerprint lacking = fingerprint_minus(index->fingerprint, stored);
	int odd_count = 0;

	if (fingerprint_has(stored, EVEN_HASHES_MARK))
		return lacking;
	for (int i = 0; i < lacking.count; i++)
		if (lacking.hashes[i] & 1)
			lacking.hashes[odd_count++] = lacking.hashes[i];
	return (Fingerprint){odd_count, lacking.hashes};
}

bool
fingerprint_suffices(const NamedIndex *index, Fingerprint stored)
{
	return !fingerprint_has(stored, INVALID_HASH) &&
		   fingerprint_has_all(index->labels, fingerprint_lacking(index, stored));
}

bool
fingerprint_matches(const NamedIndex *index, Fingerprint stored)
{
	return fingerprint_has_all(index->fingerprint, stored) && fingerprint_suffices(index, stored);
}
