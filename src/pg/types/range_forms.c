#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_range.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rangetypes.h"
#include "utils/syscache.h"

#include "pg/runtime/compat.h"
#include "pg/runtime/encoding.h"
#include "pg/types/domain_values.h"
#include "pg/types/item_type.h"
#include "pg/types/range_forms.h"

typedef struct RangeForm
{
	Oid type;
	const KeyType *key;
	int32 typmod; /* of its bounds */
	bool has_canonical;
	const char *name;
	const char *multirange_name;
} RangeForm;

/* The range types of the database, read again after any change of a type. */
static struct
{
	MemoryContext context;
	List *forms;
	uint64 changes;
	uint64 read_after; /* so many changes */
} catalog = {.changes = 1};

static void
note_change(Datum argument, int cache, uint32 hash)
{
	catalog.changes++;
}

static RangeForm *
describe_form(const FormData_pg_range *entry)
{
	RangeForm *form = palloc(sizeof *form);

	*form = (RangeForm){.type = entry->rngtypid,
						.typmod = -1,
						.has_canonical = OidIsValid(entry->rngcanonical),
						.name = sql_type_name(&(SqlType){.oid = entry->rngtypid}),
						.multirange_name = sql_type_name(&(SqlType){.oid = entry->rngmultitypid})};
	form->key = key_type_of(getBaseTypeAndTypmod(entry->rngsubtype, &form->typmod));
	return form;
}

static void
read_catalog(void)
{
	uint64 changes = catalog.changes;

	if (catalog.context == NULL)
	{
		catalog.context =
			AllocSetContextCreate(CacheMemoryContext, "geomq range types", 0, 8192, 8192);
		CacheRegisterSyscacheCallback(TYPEOID, note_change, 0);
	}
	MemoryContextReset(catalog.context);
	catalog.forms = NIL;

	Relation table = table_open(RangeRelationId, AccessShareLock);
	SysScanDesc scan = systable_beginscan(table, InvalidOid, false, NULL, 0, NULL);
	HeapTuple tuple;

	while (HeapTupleIsValid(tuple = systable_getnext(scan)))
	{
		const FormData_pg_range *entry = (Form_pg_range) GETSTRUCT(tuple);
		MemoryContext caller = MemoryContextSwitchTo(catalog.context);

		/* The built-in types with a canonical function are known by Field.discrete. */
		if (entry->rngtypid >= FirstNormalObjectId || !OidIsValid(entry->rngcanonical))
			catalog.forms = lappend(catalog.forms, describe_form(entry));
		MemoryContextSwitchTo(caller);
	}
	systable_endscan(scan);
	table_close(table, AccessShareLock);
	catalog.read_after = changes;
}

/* Stands for any type that keeps a range as it is written. */
static RangeForm as_written = {.typmod = -1};

static bool
changes_ranges(const RangeForm *form)
{
	return form->has_canonical || form->typmod >= 0;
}

/*
 * The types that the field may have; NIL if none of them changes a range.  If
 * no type has its name, it may have been renamed, or be in another database.
 */
static List *
possible_forms(const ItemType *items, const Field *field)
{
	const KeyType *key = field_key_type(field);
	List *changing = NIL;
	List *named = NIL;
	ListCell *cell;

	if (field->discrete || (field->form != FIELD_RANGE && field->form != FIELD_MULTIRANGE))
		return NIL;
	if (catalog.read_after != catalog.changes)
		read_catalog();
	foreach (cell, catalog.forms)
		if (((RangeForm *) lfirst(cell))->key == key && changes_ranges(lfirst(cell)))
			changing = lappend(changing, lfirst(cell));
	if (changing == NIL)
		return NIL;

	foreach (cell, catalog.forms)
	{
		RangeForm *form = lfirst(cell);
		const char *name = field->form == FIELD_RANGE ? form->name : form->multirange_name;

		if (form->key != key || !field_type_is_named(items, field, name))
			continue;
		if (form->type < FirstNormalObjectId)
			return NIL;
		named = lappend(named, form);
	}
	return named ? named : lappend(changing, &as_written);
}

static Span
apply_form(const RangeForm *form, Span span, bool rounds)
{
	if (!changes_ranges(form) || span.lo.kind == END_EMPTY)
		return span;

	SqlType type = {.key = form->key, .range = lookup_type_cache(form->type, TYPECACHE_RANGE_INFO)};
	SpanEnd ends[] = {span.lo, span.hi};
	RangeBound bounds[2];

	for (int i = 0; i < 2; i++)
	{
		bounds[i] = (RangeBound){.infinite = !end_has_key(ends[i].kind),
								 .inclusive = ends[i].kind == END_CLOSED,
								 .lower = i == 0};
		if (bounds[i].infinite)
			continue;
		if (!form->key->decode(form->key, ends[i].key, &bounds[i].val))
			ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
					errmsg("the bound %s does not fit in type %s",
						   key_to_text(form->key, ends[i].key), form->name),
					errhint("Leave a bound out to ask without one."));
		if (rounds)
			bounds[i].val = round_to_typmod(form->key, form->typmod, bounds[i].val);
	}
	read_range(&type, RangeTypePGetDatum(range_between(type.range, &bounds[0], &bounds[1])), &span);
	return span;
}

static bool
same_end(SpanEnd a, SpanEnd b)
{
	return a.kind == b.kind && (!end_has_key(a.kind) || key_compare(a.key, b.key) == 0);
}

static void
apply_forms(const ItemType *items, const Field *field, Span *span, bool rounds)
{
	List *forms = possible_forms(items, field);
	Span given = *span;
	ListCell *cell;

	foreach (cell, forms)
	{
		Span result = apply_form(lfirst(cell), given, rounds);

		if (foreach_current_index(cell) > 0 &&
			!(same_end(result.lo, span->lo) && same_end(result.hi, span->hi)))
			ereport(
				ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("cannot tell how an index over %s reads the query", printable(items->name)),
				errdetail("Several range types could be that of the items, and they differ."),
				errhint("Pass the query as a range of the items' type."));
		*span = result;
	}
}

void
span_as_range_text(const ItemType *items, const Field *field, Span *span)
{
	apply_forms(items, field, span, true);
}

void
span_as_range_of_value(const ItemType *items, const Field *field, Span *span)
{
	const KeyType *type = field_key_type(field);
	Datum value;

	Assert(span_is_point(span));
	if (type->decode(type, span->lo.key, &value))
		apply_forms(items, field, span, false);
}
