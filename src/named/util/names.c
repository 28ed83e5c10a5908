#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_extension.h"
#include "catalog/pg_language.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "parser/scansup.h"
#include "utils/builtins.h"
#include "utils/catcache.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
#include "utils/varlena.h"
#include "miscadmin.h"
#include "catalog/pg_namespace.h"

#include "named/util/names.h"
#include "pg/runtime/compat.h"

RangeVar *
name_parse(const text *name)
{
	List *parts;

	if (SplitIdentifierString(text_to_cstring(name), '.', &parts) && parts != NIL &&
		list_length(parts) <= 2)
		return makeRangeVar(list_length(parts) == 2 ? linitial(parts) : NULL, llast(parts), -1);

	char *whole = text_to_cstring(name);

	truncate_identifier(whole, strlen(whole), false);
	return makeRangeVar(NULL, whole, -1);
}

static bool
has_schema_right(Oid schema, AclMode right)
{
#if PG_VERSION_NUM >= 160000
	return object_aclcheck(NamespaceRelationId, schema, GetUserId(), right) == ACLCHECK_OK;
#else
	return pg_namespace_aclcheck(schema, GetUserId(), right) == ACLCHECK_OK;
#endif
}

bool
may_use_schema(Oid schema)
{
	return has_schema_right(schema, ACL_USAGE);
}

bool
may_create_in_schema(Oid schema)
{
	return has_schema_right(schema, ACL_CREATE) && !isAnyTempNamespace(schema);
}

char *
name_for_people(Oid relation)
{
	return DatumGetCString(DirectFunctionCall1(regclassout, ObjectIdGetDatum(relation)));
}

char *
name_for_statements(Oid relation)
{
	return quote_qualified_identifier(get_namespace_name(get_rel_namespace(relation)),
									  get_rel_name(relation));
}

static Oid
extension_schema(void)
{
	Relation catalog = table_open(ExtensionRelationId, AccessShareLock);
	ScanKeyData key;

	ScanKeyInit(&key, Anum_pg_extension_extname, BTEqualStrategyNumber, F_NAMEEQ,
				CStringGetDatum("geomq"));

	SysScanDesc scan = systable_beginscan(catalog, ExtensionNameIndexId, true, NULL, 1, &key);
	HeapTuple row = systable_getnext(scan);
	Oid schema = row ? ((Form_pg_extension) GETSTRUCT(row))->extnamespace : InvalidOid;

	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return schema;
}

/* Anyone may have put a function of the same name in the schema, but not one written in C. */
Oid
extension_function(const char *name)
{
	Oid schema = extension_schema();
	Oid function = InvalidOid;
	CatCList *candidates = SearchSysCacheList1(PROCNAMEARGSNSP, CStringGetDatum(name));

	for (int i = 0; i < candidates->n_members; i++)
	{
		Form_pg_proc candidate = (Form_pg_proc) GETSTRUCT(&candidates->members[i]->tuple);

		if (candidate->pronamespace == schema && candidate->prolang == ClanguageId)
			function = candidate->oid;
	}
	ReleaseSysCacheList(candidates);
	if (!OidIsValid(function))
		elog(ERROR, "extension geomq has no function %s", name);
	return function;
}

char *
extension_function_name(const char *name)
{
	return quote_qualified_identifier(get_namespace_name(extension_schema()), name);
}

/* Likewise, only a superuser can have made a base type. */
Oid
extension_type(const char *name)
{
	Oid type = GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum(name),
							   ObjectIdGetDatum(extension_schema()));

	return get_typtype(type) == TYPTYPE_BASE && !type_is_array(type) ? type : InvalidOid;
}
