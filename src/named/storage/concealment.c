#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/dependency.h"
#include "catalog/indexing.h"
#include "catalog/pg_class.h"
#include "catalog/pg_type.h"
#include "lib/stringinfo.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/array.h"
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

/* The roles that a catalog row's ACL gives SELECT to. */
static List *
readers_in(int cache, HeapTuple row, AttrNumber column)
{
	bool is_null = true;
	Datum stored = row ? SysCacheGetAttr(cache, row, column, &is_null) : 0;
	const Acl *acl = is_null ? NULL : DatumGetAclP(stored);
	List *readers = NIL;

	for (int i = 0; acl && i < ACL_NUM(acl); i++)
		if (ACLITEM_GET_PRIVS(ACL_DAT(acl)[i]) & ACL_SELECT)
			readers = lappend_oid(readers, ACL_DAT(acl)[i].ai_grantee);
	return readers;
}

/* Leaves out the owner, who can always grant itself more. */
static List *
table_readers(Oid table)
{
	HeapTuple row = SearchSysCacheCopy1(RELOID, ObjectIdGetDatum(table));
	List *readers = readers_in(RELOID, row, Anum_pg_class_relacl);

	return row ? list_difference_oid(readers,
									 list_make1_oid(((Form_pg_class) GETSTRUCT(row))->relowner))
			   : NIL;
}

/* Only direct grants count, as no event trigger tells of a membership that ends. */
static List *
readers_of_store_alone(Oid store, Oid source)
{
	HeapTuple column =
		SearchSysCacheCopy2(ATTNUM, ObjectIdGetDatum(store), Int16GetDatum(STORE_VALUE_ATTRIBUTE));
	List *of_store =
		list_concat(table_readers(store), readers_in(ATTNUM, column, Anum_pg_attribute_attacl));
	List *of_source = table_readers(source);

	return list_member_oid(of_source, ACL_ID_PUBLIC) ? NIL
													 : list_difference_oid(of_store, of_source);
}

static bool
needs_row_security(Oid store, Oid source)
{
	return has_row_security(source) || readers_of_store_alone(store, source) != NIL;
}

static void
report_reader(Oid store, Oid source, Oid reader)
{
	const char *role =
		reader == ACL_ID_PUBLIC ? "PUBLIC" : quote_identifier(GetUserNameFromId(reader, false));

	ereport(NOTICE, (errmsg("the table that holds named index %s is under row-level security",
							name_for_people(store)),
					 errdetail("%s is granted SELECT on it, and not on table %s.", role,
							   name_for_people(source)),
					 errhint("If a role that cannot bypass row-level security makes dumps, run "
							 "REVOKE SELECT ON %s FROM %s.",
							 name_for_people(store), role)));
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
		   has_row_security(store) == needs_row_security(store, source);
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

	List *readers = readers_of_store_alone(store, source);

	set_row_security(store, needs_row_security(store, source));
	if (readers != NIL && !has_row_security(source))
		report_reader(store, source, linitial_oid(readers));
}

/* A GRANT on the store and a REVOKE on the source could each find the other undone. */
void
store_conceal_after_grant(Oid store, Oid source)
{
	LockDatabaseObject(RelationRelationId, store, STORE_VALUE_ATTRIBUTE, ExclusiveLock);
	store_conceal(store, source);
}
