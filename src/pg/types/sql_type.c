#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_language.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/multirangetypes.h"
#include "utils/syscache.h"

#include "pg/runtime/compat.h"
#include "pg/types/sql_type.h"

#define GEOMETRY_NAME "geometry"

static FormData_pg_type
catalog_entry(Oid type)
{
	HeapTuple tuple = SearchSysCache1(TYPEOID, ObjectIdGetDatum(type));

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for type %u", type);

	FormData_pg_type entry = *(Form_pg_type) GETSTRUCT(tuple);

	ReleaseSysCache(tuple);
	return entry;
}

/*
 * Only a superuser can make a base type, and whatever its send function gives
 * is parsed as untrusted bytes, so the name is proof enough.
 */
static bool
is_geometry(const FormData_pg_type *entry)
{
	return entry->typtype == TYPTYPE_BASE && OidIsValid(entry->typsend) &&
		   strcmp(NameStr(entry->typname), GEOMETRY_NAME) == 0;
}

Oid
geometry_type_oid(void)
{
	Relation catalog = table_open(TypeRelationId, AccessShareLock);
	Oid found = InvalidOid;
	NameData name;
	ScanKeyData key;
	HeapTuple tuple;

	namestrcpy(&name, GEOMETRY_NAME);
	ScanKeyInit(&key, Anum_pg_type_typname, BTEqualStrategyNumber, F_NAMEEQ, NameGetDatum(&name));

	SysScanDesc scan = systable_beginscan(catalog, TypeNameNspIndexId, true, NULL, 1, &key);

	while (!OidIsValid(found) && HeapTupleIsValid(tuple = systable_getnext(scan)))
		if (is_geometry((Form_pg_type) GETSTRUCT(tuple)))
			found = ((Form_pg_type) GETSTRUCT(tuple))->oid;
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return found;
}

static void
describe_range(SqlType *type, SqlKind kind, Oid range_type)
{
	TypeCacheEntry *range = lookup_type_cache(range_type, TYPECACHE_RANGE_INFO);
	Oid subtype = getBaseType(range->rngelemtype->type_id);
	const KeyType *key = key_type_of(subtype);

	if (key == NULL || key->form != FIELD_VALUE)
		return;
	if (range->rng_cmp_proc_finfo.fn_oid !=
		lookup_type_cache(subtype, TYPECACHE_CMP_PROC)->cmp_proc)
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("range type %s does not use the default order of %s",
					   format_type_be(range_type), format_type_be(subtype)),
				errhint("Use a range type that is declared without SUBTYPE_OPCLASS."));
	type->kind = kind;
	type->key = key;
	type->range = range;
	type->half_open =
		range_type == INT4RANGEOID || range_type == INT8RANGEOID || range_type == DATERANGEOID;
}

static SqlKind
built_in_kind(Oid type)
{
	switch (type)
	{
		case UNKNOWNOID:
			return SQL_UNTYPED;
		case RECORDOID:
			return SQL_ROW;
		case POINTOID:
			return SQL_POINT;
		case BOXOID:
			return SQL_BOX;
		case LSEGOID:
			return SQL_LSEG;
		case PATHOID:
			return SQL_PATH;
		case CIRCLEOID:
			return SQL_CIRCLE;
		default:
			return SQL_UNSUPPORTED;
	}
}

SqlType
sql_type_lookup(Oid oid)
{
	if (!OidIsValid(oid))
		elog(ERROR, "could not determine the type of an argument");

	SqlType type = {.oid = getBaseType(oid), .context = CurrentMemoryContext};

	type.key = key_type_of(type.oid);
	type.kind = type.key ? SQL_SCALAR : built_in_kind(type.oid);
	if (type.kind != SQL_UNSUPPORTED)
		return type;

	FormData_pg_type entry = catalog_entry(type.oid);

	if (entry.typtype == TYPTYPE_RANGE)
		describe_range(&type, SQL_RANGE, type.oid);
	else if (entry.typtype == TYPTYPE_MULTIRANGE)
		describe_range(&type, SQL_MULTIRANGE, get_multirange_range(type.oid));
	else if (entry.typtype == TYPTYPE_COMPOSITE)
		type.kind = SQL_ROW;
	else if (is_geometry(&entry))
	{
		type.kind = SQL_GEOMETRY;
		type.send = palloc(sizeof *type.send);
		fmgr_info(entry.typsend, type.send);
	}
	return type;
}

SqlType
sql_type_lookup_collated(Oid oid, Oid collation)
{
	SqlType type = sql_type_lookup(oid);

	type.nondeterministic = OidIsValid(collation) && !get_collation_isdeterministic(collation);
	return type;
}

char *
sql_type_name(const SqlType *type)
{
	if (type->oid >= FirstNormalObjectId)
	{
		FormData_pg_type entry = catalog_entry(type->oid);

		return pstrdup(quote_identifier(NameStr(entry.typname)));
	}

	/* This gives the standard's names, such as "integer".  No built-in one has a dot. */
	char *name = format_type_be(type->oid);
	char *dot = strchr(name, '.');

	return dot ? dot + 1 : name;
}

const char *
read_text(const SqlType *type, Datum value)
{
	return type->kind == SQL_UNTYPED ? DatumGetCString(value) : TextDatumGetCString(value);
}

static Span
span_from_bounds(const KeyType *key, const RangeBound bounds[2])
{
	SpanEnd ends[2];

	for (int i = 0; i < 2; i++)
		if (bounds[i].infinite)
			ends[i] = (SpanEnd){.kind = END_UNBOUNDED};
		else
			ends[i] =
				(SpanEnd){key->encode(bounds[i].val), bounds[i].inclusive ? END_CLOSED : END_OPEN};
	return (Span){ends[0], ends[1]};
}

static inline int64
load_integer(const char *at, size_t size)
{
	int64 wide;
	int32 narrow;

	if (size == sizeof wide)
		return *(int64 *) memcpy(&wide, at, sizeof wide);
	return *(int32 *) memcpy(&narrow, at, sizeof narrow);
}

/*
 * Reads the everyday range in place: its type's OID, two integers of 4 or 8
 * bytes, and its flags.  range_deserialize needs an aligned copy.
 */
static inline bool
read_integer_range(const SqlType *type, const struct varlena *range, Span *span)
{
	size_t size = type->range->rngelemtype->typlen;
	const char *bounds = VARDATA_ANY(range) + sizeof(Oid);

	if (type->key->family == FAMILY_FLOAT || (size != sizeof(int64) && size != sizeof(int32)) ||
		VARATT_IS_EXTERNAL(range) || VARATT_IS_COMPRESSED(range) ||
		VARSIZE_ANY_EXHDR(range) != sizeof(Oid) + 2 * size + 1)
		return false;

	char flags = bounds[2 * size];

	span->lo.key = key_from_int(load_integer(bounds, size));
	span->lo.kind = flags & RANGE_LB_INC ? END_CLOSED : END_OPEN;
	span->hi.key = key_from_int(load_integer(bounds + size, size));
	span->hi.kind = flags & RANGE_UB_INC ? END_CLOSED : END_OPEN;
	return true;
}

void
read_range(const SqlType *type, Datum value, Span *span)
{
	RangeBound bounds[2];
	bool empty;

	if (read_integer_range(type, (struct varlena *) DatumGetPointer(value), span))
		return;
	range_deserialize(type->range, DatumGetRangeTypeP(value), &bounds[0], &bounds[1], &empty);
	*span = empty ? EMPTY_SPAN : span_from_bounds(type->key, bounds);
}

uint32
read_multirange(const SqlType *type, Datum value, Span **spans)
{
	const MultirangeType *multirange = DatumGetMultirangeTypeP(value);
	uint32 count = Max(multirange->rangeCount, 1);

	*spans = NEW_ARRAY(Span, count);
	**spans = EMPTY_SPAN;
	for (uint32 i = 0; i < multirange->rangeCount; i++)
	{
		RangeBound bounds[2];

		multirange_get_bounds(type->range, multirange, i, &bounds[0], &bounds[1]);
		(*spans)[i] = span_from_bounds(type->key, bounds);
		poll_sometimes(i);
	}
	return count;
}

/* Only a function in C is called, which none but a superuser can have put beside the type. */
static bool
postgis_finds_empty(const SqlType *type, Datum value)
{
	HeapTuple tuple = SearchSysCache3(PROCNAMEARGSNSP, CStringGetDatum("st_isempty"),
									  PointerGetDatum(buildoidvector(&type->oid, 1)),
									  ObjectIdGetDatum(catalog_entry(type->oid).typnamespace));

	if (!HeapTupleIsValid(tuple))
		return false;

	Form_pg_proc entry = (Form_pg_proc) GETSTRUCT(tuple);
	Oid function = entry->prolang == ClanguageId ? entry->oid : InvalidOid;

	ReleaseSysCache(tuple);
	return OidIsValid(function) && DatumGetBool(OidFunctionCall1(function, value));
}

Geometry
read_geometry(const SqlType *type, Datum value)
{
	bytea *ewkb = SendFunctionCall(type->send, value);
	Geometry geometry = ewkb_parse((const uint8 *) VARDATA(ewkb), VARSIZE(ewkb) - VARHDRSZ);

	if (geometry.kind == GEOMETRY_OTHER ? postgis_finds_empty(type, value)
										: geometry.part_count == 0)
		return (Geometry){.kind = GEOMETRY_POINTS};
	return geometry;
}
