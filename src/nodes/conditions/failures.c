#include "postgres.h"

#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#include "nodes/conditions/failures.h"

/* A leakproof function raises no error that depends on its arguments, and nor do those listed. */
static bool
function_may_fail(Oid function, void *unused)
{
	switch (function)
	{
		case F_MASKLEN:
		case F_LOWER_ANYRANGE:
		case F_UPPER_ANYRANGE:
		case F_ENUM_EQ:
		case F_ENUM_NE:
		case F_NUMERIC_EQ:
		case F_NUMERIC_NE:
		case F_NUMERIC_LT:
		case F_NUMERIC_LE:
		case F_NUMERIC_GT:
		case F_NUMERIC_GE:
			return false;
		default:
			return !get_func_leakproof(function) || func_volatile(function) == PROVOLATILE_VOLATILE;
	}
}

static bool
node_may_fail(Node *node, void *unused)
{
	if (node == NULL)
		return false;
	switch (nodeTag(node))
	{
		case T_Var:
		case T_Const:
		case T_Param:
			return false;
		case T_FuncExpr:
		case T_OpExpr:
		case T_ScalarArrayOpExpr:
		case T_List:
		case T_RelabelType:
		case T_BoolExpr:
		case T_NullTest:
		case T_BooleanTest:
		case T_CaseExpr:
		case T_CaseTestExpr:
		case T_CoalesceExpr:
		case T_PlaceHolderVar:
			return check_functions_in_node(node, function_may_fail, NULL) ||
				   expression_tree_walker(node, node_may_fail, NULL);
		default:
			return true;
	}
}

bool
may_fail(void *expression)
{
	return node_may_fail(expression, NULL);
}

static bool
divides_by_variable(const OpExpr *operation)
{
	const char *name = get_opname(operation->opno);

	return name && (strcmp(name, "/") == 0 || strcmp(name, "%") == 0) &&
		   !IsA(llast(operation->args), Const);
}

static bool
parses_its_argument(const FuncExpr *call)
{
	return call->funcid == F_TO_DATE || call->funcid == F_TO_TIMESTAMP_TEXT_TEXT ||
		   call->funcid == F_TO_NUMBER ||
		   (call->funcformat == COERCE_EXPLICIT_CAST && exprType(linitial(call->args)) == JSONBOID);
}

static bool
node_is_prone_to_fail(Node *node, void *unused)
{
	if (node == NULL)
		return false;
	return (IsA(node, CoerceViaIO) && ((CoerceViaIO *) node)->resulttype != TEXTOID) ||
		   (IsA(node, OpExpr) && divides_by_variable((OpExpr *) node)) ||
		   (IsA(node, FuncExpr) && parses_its_argument((FuncExpr *) node)) ||
		   expression_tree_walker(node, node_is_prone_to_fail, NULL);
}

bool
is_prone_to_fail(void *expression)
{
	return node_is_prone_to_fail(expression, NULL);
}
