#include "postgres.h"

#include "catalog/pg_type.h"
#include "nodes/supportnodes.h"
#include "optimizer/optimizer.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "pg/functions/query_call.h"
#include "pg/functions/stable_marker.h"
#include "pg/runtime/export.h"
#include "planner/support.h"

/* Few enough that the planner reaches a table by its key, as it should for most windows. */
#define ROWS_PER_CALL 10
#define ITEMS_PER_INDEX 1000

/* In units of cpu_operator_cost. */
#define SEARCH_COST 25

enum
{
	ARGUMENT_K = 2,
	MAX_COUNTED_ARGUMENTS = 3
};

static const struct
{
	const char *name;
	QueryFunction kind;
} known_functions[] = {
	{"geomq_stab", FUNCTION_STAB},
	{"geomq_window", FUNCTION_WINDOW},
	{"geomq_window_uuid", FUNCTION_WINDOW_UUID},
	{"geomq_top", FUNCTION_TOP},
	{"geomq_top_uuid", FUNCTION_TOP},
	{"geomq_items", FUNCTION_ITEMS},
};

/* Learnt from its calls, so that it holds in any schema and after DROP EXTENSION. */
static Oid support_function;

QueryFunction
classify_function(Oid function)
{
	if (!OidIsValid(support_function) || get_func_support(function) != support_function)
		return FUNCTION_FOREIGN;

	char *name = get_func_name(function);
	QueryFunction kind = FUNCTION_OTHER;

	for (size_t i = 0; i < lengthof(known_functions); i++)
		if (strcmp(name, known_functions[i].name) == 0)
			kind = known_functions[i].kind;
	pfree(name);
	return kind;
}

/* NULL unless the argument's value is known, and is not NULL, while planning. */
static const Const *
known_argument(PlannerInfo *root, const FuncExpr *call, int position)
{
	Node *argument = list_nth(call->args, position);

	/* Estimating a constant would copy it, and an index is large. */
	if (root && !IsA(argument, Const))
		argument = estimate_expression_value(root, argument);
	return IsA(argument, Const) && !((Const *) argument)->constisnull ? (Const *) argument : NULL;
}

static double
count_rows(FunctionCallInfo fcinfo)
{
	const PartSet *set = call_parts(fcinfo);
	Probe probe;

	if (PG_NARGS() == 1)
		return set->parts[0].index->row_count;
	return call_probe(fcinfo, set, ARGUMENT_RELATION, &probe) ? (double) parts_count(set, &probe)
															  : 0;
}

/*
 * A constant index may be a parameter in a custom plan, which copies it whole.
 * If such plans looked cheaper than the generic one, a prepared statement would
 * keep making them.  So what is known of such a call can only raise the guess.
 */
static bool
has_constant_index(const FuncExpr *call)
{
	const Const *index = linitial(call->args);

	return IsA(index, Const) && index->consttype == BYTEAOID;
}

/* Asks the index itself, if it is a constant and the other arguments are known. */
static double
count_or_guess(PlannerInfo *root, FuncExpr *call, double guess)
{
	LOCAL_FCINFO(fcinfo, MAX_COUNTED_ARGUMENTS);
	int count = list_length(call->args);
	FmgrInfo function;

	if (!has_constant_index(call) || count > MAX_COUNTED_ARGUMENTS)
		return guess;
	InitFunctionCallInfoData(*fcinfo, &function, count, InvalidOid, NULL, NULL);
	for (int i = 0; i < count; i++)
	{
		const Const *argument = known_argument(root, call, i);

		if (argument == NULL)
			return guess;
		fcinfo->args[i] = (NullableDatum){.value = argument->constvalue};
	}

	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "geomq estimate", 0, 8192, 8192);
	MemoryContext caller = MemoryContextSwitchTo(context);

	fmgr_info(call->funcid, &function);
	fmgr_info_set_expr((Node *) call, &function);

	double rows = count_rows(fcinfo);

	MemoryContextSwitchTo(caller);
	MemoryContextDelete(context);
	return Max(rows, guess);
}

static double
estimate_top(PlannerInfo *root, const FuncExpr *call)
{
	const Const *k = known_argument(root, call, ARGUMENT_K);
	double rows = k ? (double) DatumGetInt64(k->constvalue) : ROWS_PER_CALL;

	return has_constant_index(call) ? Max(rows, ROWS_PER_CALL) : rows;
}

static double
estimate_rows(PlannerInfo *root, FuncExpr *call)
{
	switch (classify_function(call->funcid))
	{
		case FUNCTION_STAB:
		case FUNCTION_WINDOW:
		case FUNCTION_WINDOW_UUID:
			return count_or_guess(root, call, ROWS_PER_CALL);
		case FUNCTION_ITEMS:
			return count_or_guess(root, call, ITEMS_PER_INDEX);
		case FUNCTION_TOP:
			return estimate_top(root, call);
		default:
			return ROWS_PER_CALL;
	}
}

/*
 * No answer depends on a collation, but a text argument gives the call one,
 * and postgres_fdw ships no call whose collation is not from a remote column.
 */
static FuncExpr *
simplify_call(const FuncExpr *call)
{
	List *arguments = mark_text_query(call);

	if (!OidIsValid(call->inputcollid) && arguments == call->args)
		return NULL;

	FuncExpr *result = makeNode(FuncExpr);

	*result = *call;
	result->args = arguments;
	result->inputcollid = InvalidOid;
	return result;
}

SQL_FUNCTION(geomq_support)
{
	Node *request = (Node *) PG_GETARG_POINTER(0);

	support_function = fcinfo->flinfo->fn_oid;
	if (IsA(request, SupportRequestSimplify))
		PG_RETURN_POINTER(simplify_call(((SupportRequestSimplify *) request)->fcall));
	if (IsA(request, SupportRequestCost))
	{
		SupportRequestCost *cost = (SupportRequestCost *) request;

		cost->startup = 0;
		cost->per_tuple = SEARCH_COST * cpu_operator_cost;
		PG_RETURN_POINTER(cost);
	}
	if (IsA(request, SupportRequestRows))
	{
		SupportRequestRows *rows = (SupportRequestRows *) request;

		if (rows->node == NULL || !IsA(rows->node, FuncExpr))
			PG_RETURN_POINTER(NULL);
		rows->rows = clamp_row_est(estimate_rows(rows->root, (FuncExpr *) rows->node));
		PG_RETURN_POINTER(rows);
	}
	PG_RETURN_POINTER(NULL);
}
