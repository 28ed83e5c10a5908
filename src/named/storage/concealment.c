#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/dependency.h"
#include "catalog/indexing.h"
#include "catalog/pg_class.h"
#include "catalog/pg_type.h"
#include "lib/stringinfo.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "named/storage/concealment.h"
#include "named/storage/store.h"
#include "named/util/names.h"
#include "pg/runtime/export.h"

SQL_FUNCTION(geomq_opaque_in)
{
	PG_RETURN_TEXT_P(cstring_to_text(""));
}

SQL_FUNCTION(geomq_opaque_out)
{
	PG_RETURN_CSTRING(pstrdup(""));
}

SQL_FUNCTION(geomq_opaque_recv)
{
	StringInfo message = (StringInfo) PG_GETARG_POINTER(0);

	message->cursor = message->len;
	PG_RETURN_TEXT_P(cstring_to_text(""));
}

SQL_FUNCTION(geomq_opaque_send)
{
	PG_RETURN_TEXT_P(cstring_to_text(""));
}

static bool
has_row_security(Oid table)
{
	HeapTuple row = SearchSysCacheCopy1(RELOID, ObjectIdGetDatum(table));

	return row && ((Form_pg_class) GETSTRUCT(row))->relrowsecurity;
}

static void
update_catalog(Oid catalog_id, HeapTuple row)
{
	Relation catalog = table_open(catalog_id, RowExclusiveLock);

	CatalogTupleUpdate(catalog, &row->t_self, row);
	table_close(catalog, RowExclusiveLock);
	CommandCounterIncrement();
}

/* The two types are stored alike.  ALTER TABLE would need a cast, which nobody must have. */
static void
make_values_opaque(Oid store, Oid type)
{
	HeapTuple row =
		SearchSysCacheCopy2(ATTNUM, ObjectIdGetDatum(store), Int16GetDatum(STORE_VALUE_ATTRIBUTE));

	((Form_pg_attribute) GETSTRUCT(row))->atttypid = type;
	recordDependencyOn(&(ObjectAddress){RelationRelationId, store, STORE_VALUE_ATTRIBUTE},
					   &(ObjectAddress){TypeRelationId, type, 0}, DEPENDENCY_NORMAL);
	update_catalog(AttributeRelationId, row);
}

static void
set_row_security(Oid store, bool is_on)
{
	HeapTuple row = SearchSysCacheCopy1(RELOID, ObjectIdGetDatum(store));

	((Form_pg_class) GETSTRUCT(row))->relrowsecurity = is_on;
	update_catalog(RelationRelationId, row);
}

static bool
is_concealed(Oid store, Oid source, Oid type)
{
	return get_atttype(store, STORE_VALUE_ATTRIBUTE) == type &&
		   has_row_security(store) == has_row_security(source);
}

void
store_conceal(Oid store, Oid source)
{
	Oid type = extension_type(OPAQUE_TYPE_NAME);

	if (!OidIsValid(type) || is_concealed(store, source, type))
		return;
	LockRelationOid(store, AccessExclusiveLock);
	if (!has_store_columns(store))
		return;
	if (get_atttype(store, STORE_VALUE_ATTRIBUTE) != type)
		make_values_opaque(store, type);
	set_row_security(store, has_row_security(source));
}
