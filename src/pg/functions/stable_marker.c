#include "postgres.h"

#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "pg/functions/stable_marker.h"
#include "pg/runtime/export.h"
#include "pg/types/sql_type.h"

#define MARK_NAME "geomq_in_session"

/* The mark is in the same schema as the query functions. */
static Oid
mark_beside(Oid function)
{
	Oid parameter = ANYELEMENTOID;

	return GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum(MARK_NAME),
						   PointerGetDatum(buildoidvector(&parameter, 1)),
						   ObjectIdGetDatum(get_func_namespace(function)));
}

Node *
unmarked_query(const FuncExpr *call)
{
	Node *query = lsecond(call->args);

	if (IsA(query, FuncExpr) && ((FuncExpr *) query)->funcid == mark_beside(call->funcid))
		return linitial(((FuncExpr *) query)->args);
	return query;
}

List *
mark_text_query(const FuncExpr *call)
{
	if (list_length(call->args) < 2 || func_volatile(call->funcid) != PROVOLATILE_IMMUTABLE)
		return call->args;

	Node *query = lsecond(call->args);
	SqlType type = sql_type_lookup(exprType(query));

	if (!sql_type_is_text(&type) || unmarked_query(call) != query)
		return call->args;

	Oid mark = mark_beside(call->funcid);
	List *arguments = list_copy(call->args);

	if (!OidIsValid(mark))
		elog(ERROR, "function %s is missing", MARK_NAME);
	lsecond(arguments) = makeFuncExpr(mark, exprType(query), list_make1(query),
									  exprCollation(query), InvalidOid, COERCE_EXPLICIT_CALL);
	return arguments;
}

SQL_FUNCTION(geomq_in_session)
{
	PG_RETURN_DATUM(PG_GETARG_DATUM(0));
}
