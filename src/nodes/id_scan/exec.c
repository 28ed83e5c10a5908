#include "postgres.h"

#include "commands/explain.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "utils/lsyscache.h"
#include "utils/ruleutils.h"

#if PG_VERSION_NUM >= 180000
#include "commands/explain_format.h"
#include "commands/explain_state.h"
#endif

#include "nodes/id_scan/exec.h"
#include "pg/functions/query_call.h"
#include "pg/types/row_id.h"

typedef struct IdScan
{
	CustomScanState node;
	SetExprState *call;
	IdFunction function;

	const IdList *ids; /* NULL until the call is made */
	int64 position;    /* of the last id returned: from -1 to their count */
	pg_uuid_t uuid;
} IdScan;

static FuncExpr *
planned_call(const CustomScanState *node)
{
	return linitial(((CustomScan *) node->ss.ps.plan)->custom_exprs);
}

static void
begin_scan(CustomScanState *node, EState *estate, int flags)
{
	IdScan *scan = (IdScan *) node;
	FuncExpr *call = planned_call(node);

	/* As for a Function Scan: this checks the right to execute the function. */
	scan->call =
		ExecInitTableFunctionResult((Expr *) call, node->ss.ps.ps_ExprContext, &node->ss.ps);
	scan->function = intVal(linitial(((CustomScan *) node->ss.ps.plan)->custom_private));
	scan->position = -1;
}

/* False if one is NULL. */
static bool
evaluate_arguments(const SetExprState *call, ExprContext *context)
{
	NullableDatum *argument = call->fcinfo->args;
	bool any_null = false;
	ListCell *cell;

	foreach (cell, call->args)
	{
		argument->value = ExecEvalExpr(lfirst(cell), context, &argument->isnull);
		any_null |= argument->isnull;
		argument++;
	}
	return !any_null;
}

static void
make_call(IdScan *scan)
{
	static const IdList no_ids;
	ExprContext *context = scan->node.ss.ps.ps_ExprContext;
	MemoryContext caller = MemoryContextSwitchTo(context->ecxt_per_tuple_memory);

	if (evaluate_arguments(scan->call, context))
	{
		PgStat_FunctionCallUsage usage;

		pgstat_init_function_usage(scan->call->fcinfo, &usage);
		scan->ids = call_matching_ids(scan->call->fcinfo, scan->function);
		pgstat_end_function_usage(&usage, true);
	}
	else
		scan->ids = &no_ids;
	MemoryContextSwitchTo(caller);
}

static inline Datum
current_id(IdScan *scan)
{
	Assert(scan->position >= 0 && scan->position < (int64) scan->ids->count);

	uint64 low = scan->ids->low[scan->position];

	if (scan->function != UUIDS_OF_WINDOW)
		return Int64GetDatum((int64) low);
	return row_id_store_uuid((RowId){scan->ids->high[scan->position], low}, &scan->uuid);
}

static inline TupleTableSlot *
next_id(ScanState *node)
{
	IdScan *scan = (IdScan *) node;
	TupleTableSlot *slot = node->ss_ScanTupleSlot;

	if (scan->ids == NULL)
		make_call(scan);

	int64 count = (int64) scan->ids->count;

	scan->position = ScanDirectionIsBackward(node->ps.state->es_direction)
						 ? Max(scan->position - 1, -1)
						 : Min(scan->position + 1, count);
	ExecClearTuple(slot);
	if (scan->position < 0 || scan->position == count)
		return slot;
	slot->tts_values[0] = current_id(scan);
	slot->tts_isnull[0] = false;
	return ExecStoreVirtualTuple(slot);
}

/* Not ExecScan, which under EvalPlanQual takes a scan of no table for a pushed-down join. */
static TupleTableSlot *
next_row(CustomScanState *node)
{
	PlanState *state = &node->ss.ps;
	ExprContext *context = state->ps_ExprContext;

	if (state->qual == NULL && state->ps_ProjInfo == NULL)
		return next_id(&node->ss);

	for (;;)
	{
		ResetExprContext(context);
		context->ecxt_scantuple = next_id(&node->ss);
		if (TTS_EMPTY(context->ecxt_scantuple))
			return NULL;
		if (ExecQual(state->qual, context))
			return state->ps_ProjInfo ? ExecProject(state->ps_ProjInfo) : context->ecxt_scantuple;
		InstrCountFiltered1(node, 1);
		CHECK_FOR_INTERRUPTS();
	}
}

static void
restart_scan(CustomScanState *node)
{
	IdScan *scan = (IdScan *) node;

	if (node->ss.ps.chgParam)
		scan->ids = NULL;
	scan->position = -1;
}

static void
end_scan(CustomScanState *node)
{
	/* The call's memory and its hold on the cache end with the query's context. */
}

static void
explain_scan(CustomScanState *node, List *ancestors, ExplainState *explain)
{
	FuncExpr *call = planned_call(node);

	/* The arguments can be a whole index. */
	if (!explain->verbose)
	{
		ExplainPropertyText("Function", get_func_name(call->funcid), explain);
		return;
	}

	List *context = set_deparse_context_plan(explain->deparse_cxt, node->ss.ps.plan, ancestors);

	ExplainPropertyText("Function Call", deparse_expression((Node *) call, context, true, false),
						explain);
}

static const CustomExecMethods methods = {.CustomName = ID_SCAN_NAME,
										  .BeginCustomScan = begin_scan,
										  .ExecCustomScan = next_row,
										  .EndCustomScan = end_scan,
										  .ReScanCustomScan = restart_scan,
										  .ExplainCustomScan = explain_scan};

Node *
id_scan_create_state(CustomScan *plan)
{
	IdScan *scan = palloc0(sizeof *scan);

	NodeSetTag(scan, T_CustomScanState);
	scan->node.methods = &methods;
	return (Node *) scan;
}
