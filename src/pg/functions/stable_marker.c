#include "postgres.h"

#include "catalog/pg_type.h"
#include "funcapi.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "utils/lsyscache.h"

#include "pg/functions/stable_marker.h"
#include "pg/runtime/export.h"
#include "pg/types/sql_type.h"

/* Looks at the type alone, as sql_type_lookup may refuse one. */
static bool
is_text_type(Oid type)
{
	return type == UNKNOWNOID ||
		   sql_type_is_text(&(SqlType){.key = key_type_of(getBaseType(type))});
}

static bool
may_hold_text(Node *query)
{
	if (!type_is_rowtype(exprType(query)))
		return is_text_type(exprType(query));

	TupleDesc fields = get_expr_result_tupdesc(query, true);

	/* The fields of some records are known only when the query runs. */
	if (fields == NULL)
		return true;
	for (int i = 0; i < fields->natts; i++)
	{
		Form_pg_attribute field = TupleDescAttr(fields, i);

		if (!field->attisdropped && is_text_type(field->atttypid))
			return true;
	}
	return false;
}

static Expr *
stable_truth(void)
{
	SQLValueFunction *now = makeNode(SQLValueFunction);
	NullTest *test = makeNode(NullTest);

	now->op = SVFOP_CURRENT_TIMESTAMP;
	now->type = TIMESTAMPTZOID;
	now->typmod = -1;
	now->location = test->location = -1;
	test->arg = (Expr *) now;
	test->nulltesttype = IS_NOT_NULL;
	return (Expr *) test;
}

Node *
unmarked_query(Node *query)
{
	if (!IsA(query, CaseExpr))
		return query;

	const CaseWhen *first = linitial_node(CaseWhen, ((CaseExpr *) query)->args);

	return equal(first->expr, stable_truth()) ? (Node *) first->result : query;
}

Node *
mark_text_query(Node *query)
{
	if (unmarked_query(query) != query || !may_hold_text(query))
		return query;

	CaseExpr *mark = makeNode(CaseExpr);
	CaseWhen *always = makeNode(CaseWhen);

	always->expr = stable_truth();
	always->result = (Expr *) query;
	always->location = mark->location = -1;
	mark->casetype = exprType(query);
	mark->casecollid = exprCollation(query);
	mark->args = list_make1(always);
	mark->defresult = (Expr *) makeNullConst(mark->casetype, -1, mark->casecollid);
	return (Node *) mark;
}

/* Nothing calls it, but the scripts and dumps of release 1.0 name it. */
SQL_FUNCTION(geomq_in_session)
{
	PG_RETURN_DATUM(PG_GETARG_DATUM(0));
}
