#include "postgres.h"

#include <math.h>

#include "access/xact.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "nodes/supportnodes.h"
#include "optimizer/optimizer.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/resowner.h"

#include "pg/functions/query_call.h"
#include "pg/functions/stable_marker.h"
#include "pg/runtime/export.h"
#include "planner/index_sources.h"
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
	{"geomq_nearest", FUNCTION_TOP},
	{"geomq_nearest_uuid", FUNCTION_TOP},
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

/* Asks a constant index.  Zero unless the other arguments are known, and are not NULL. */
static double
count_rows(PlannerInfo *root, FuncExpr *call)
{
	LOCAL_FCINFO(fcinfo, MAX_COUNTED_ARGUMENTS);
	int count = list_length(call->args);
	FmgrInfo function;

	Assert(count <= MAX_COUNTED_ARGUMENTS);
	fmgr_info(call->funcid, &function);
	fmgr_info_set_expr((Node *) call, &function);
	InitFunctionCallInfoData(*fcinfo, &function, count, InvalidOid, NULL, NULL);
	for (int i = 0; i < count; i++)
	{
		Node *argument = list_nth(call->args, i);

		/* Estimating a constant would copy it, and an index is large. */
		if (root && !IsA(argument, Const))
			argument = estimate_expression_value(root, argument);
		if (!IsA(argument, Const) || ((Const *) argument)->constisnull)
			return 0;
		fcinfo->args[i] = (NullableDatum){.value = ((Const *) argument)->constvalue};
	}

	const PartSet *set = call_parts(fcinfo);
	Probe probe;

	if (classify_function(call->funcid) == FUNCTION_ITEMS)
		return set->parts[0].index->row_count;
	return call_probe(fcinfo, set, ARGUMENT_RELATION, &probe) ? (double) parts_count(set, &probe)
															  : 0;
}

/* A cancel, a timeout, a deadlock or a want of memory, which no argument is to blame for. */
static bool
ends_statement(int sqlstate)
{
	int category = ERRCODE_TO_CATEGORY(sqlstate);

	return category == ERRCODE_OPERATOR_INTERVENTION || category == ERRCODE_TRANSACTION_ROLLBACK ||
		   category == ERRCODE_INSUFFICIENT_RESOURCES || sqlstate == ERRCODE_LOCK_NOT_AVAILABLE;
}

/*
 * The plan may never make the call, so a bad query or index must not fail it
 * here.  An error can be caught only in a subtransaction, which a parallel
 * operation may not start.  Zero if the rows cannot be counted.
 */
static double
try_to_count_rows(PlannerInfo *root, FuncExpr *call)
{
	if (!has_constant_index(call) || IsInParallelMode())
		return 0;

	MemoryContext caller = CurrentMemoryContext;
	MemoryContext scratch = AllocSetContextCreate(caller, "geomq estimate", 0, 8192, 8192);
	ResourceOwner owner = CurrentResourceOwner;
	ErrorData *volatile error = NULL;
	volatile double rows = 0;

	BeginInternalSubTransaction(NULL);
	MemoryContextSwitchTo(scratch);
	PG_TRY();
	{
		rows = count_rows(root, call);
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(scratch);
		error = CopyErrorData();
		FlushErrorState();
	}
	PG_END_TRY();
	if (error)
		RollbackAndReleaseCurrentSubTransaction();
	else
		ReleaseCurrentSubTransaction();
	MemoryContextSwitchTo(caller);
	CurrentResourceOwner = owner;

	if (error && ends_statement(error->sqlerrcode))
		ReThrowError(error);
	MemoryContextDelete(scratch);
	return rows;
}

static double
estimate_top(const FuncExpr *call)
{
	const Const *k = list_nth(call->args, ARGUMENT_K);
	double rows =
		IsA(k, Const) && !k->constisnull ? (double) DatumGetInt64(k->constvalue) : ROWS_PER_CALL;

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
			return fmax(try_to_count_rows(root, call), ROWS_PER_CALL);
		case FUNCTION_ITEMS:
			return fmax(try_to_count_rows(root, call), ITEMS_PER_INDEX);
		case FUNCTION_TOP:
			return estimate_top(call);
		default:
			return ROWS_PER_CALL;
	}
}

/*
 * postgres_fdw would send a constant ROW as '(1,2)'::record, which no server
 * can read.  It sends no COALESCE, so the call then stays here.
 */
static Node *
keep_record_local(Node *query)
{
	if (!IsA(query, Const) || exprType(query) != RECORDOID)
		return query;

	CoalesceExpr *same = makeNode(CoalesceExpr);

	same->coalescetype = RECORDOID;
	same->args = list_make1(query);
	same->location = -1;
	return (Node *) same;
}

/* Queries and labels are the parameters of type anycompatible. */
static List *
mark_queries(const FuncExpr *call)
{
	List *arguments = list_copy(call->args);
	ListCell *cell;
	Oid *parameters;
	int count;

	get_func_signature(call->funcid, &parameters, &count);
	Assert(count == list_length(arguments));
	foreach (cell, arguments)
		if (parameters[foreach_current_index(cell)] == ANYCOMPATIBLEOID)
			lfirst(cell) = keep_record_local(mark_text_query(lfirst(cell)));
	return arguments;
}

/*
 * A text argument gives the call a collation, and postgres_fdw ships no call
 * whose collation is not from a remote column.  No function looks at it.
 */
static FuncExpr *
simplify_call(PlannerInfo *root, const FuncExpr *call)
{
	FuncExpr *result = makeNode(FuncExpr);

	index_sources_note(root, linitial(call->args));
	*result = *call;
	result->inputcollid = InvalidOid;
	if (func_volatile(call->funcid) == PROVOLATILE_IMMUTABLE)
		result->args = mark_queries(call);
	return result;
}

SQL_FUNCTION(geomq_support)
{
	Node *request = (Node *) PG_GETARG_POINTER(0);

	support_function = fcinfo->flinfo->fn_oid;
	if (IsA(request, SupportRequestSimplify))
	{
		SupportRequestSimplify *simplify = (SupportRequestSimplify *) request;

		PG_RETURN_POINTER(simplify_call(simplify->root, simplify->fcall));
	}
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
