#include "postgres.h"

#include "access/htup_details.h"
#include "access/sysattr.h"
#include "catalog/pg_proc.h"
#include "nodes/makefuncs.h"
#include "optimizer/optimizer.h"
#include "optimizer/restrictinfo.h"
#include "utils/guc.h"
#include "utils/syscache.h"

#include "nodes/id_scan/exec.h"
#include "nodes/id_scan/id_scan.h"
#include "pg/functions/query_call.h"
#include "planner/support.h"

static bool enable_scan = true;

static const CustomScanMethods plan_methods = {.CustomName = ID_SCAN_NAME,
											   .CreateCustomScanState = id_scan_create_state};

static Plan *
create_scan_plan(PlannerInfo *root, RelOptInfo *rel, CustomPath *path, List *targets, List *clauses,
				 List *children)
{
	CustomScan *plan = makeNode(CustomScan);
	FuncExpr *call = linitial(path->custom_private);
	Var *id = makeVar(rel->relid, 1, call->funcresulttype, -1, InvalidOid, 0);

	/* scanrelid stays 0, or the executor would open the function as a table. */
	plan->scan.plan.targetlist = targets;
	plan->scan.plan.qual = extract_actual_clauses(clauses, false);
	plan->flags = path->flags;
	plan->custom_exprs = list_make1(call);
	plan->custom_private = list_make1(lsecond(path->custom_private));
	plan->custom_scan_tlist = list_make1(makeTargetEntry((Expr *) id, 1, NULL, false));
	plan->methods = &plan_methods;
	return &plan->scan.plan;
}

static const CustomPathMethods path_methods = {.CustomName = ID_SCAN_NAME,
											   .PlanCustomPath = create_scan_plan};

/* The node bypasses the function manager, which is what applies these. */
static bool
has_call_options(Oid function)
{
	HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for function %u", function);

	bool result = ((Form_pg_proc) GETSTRUCT(tuple))->prosecdef ||
				  !heap_attisnull(tuple, Anum_pg_proc_proconfig, NULL) ||
				  FmgrHookIsNeeded(function);

	ReleaseSysCache(tuple);
	return result;
}

static bool
needs_whole_row(const RelOptInfo *rel)
{
	Bitmapset *columns = NULL;
	ListCell *cell;

	pull_varattnos((Node *) rel->reltarget->exprs, rel->relid, &columns);
	foreach (cell, rel->baserestrictinfo)
		pull_varattnos((Node *) lfirst_node(RestrictInfo, cell)->clause, rel->relid, &columns);
	return bms_is_member(InvalidAttrNumber - FirstLowInvalidHeapAttributeNumber, columns);
}

/* NULL unless the relation is one plain call that returns ids. */
static FuncExpr *
id_call(const RangeTblEntry *entry, IdFunction *function)
{
	if (list_length(entry->functions) != 1 || entry->funcordinality)
		return NULL;

	FuncExpr *call = (FuncExpr *) linitial_node(RangeTblFunction, entry->functions)->funcexpr;

	switch (IsA(call, FuncExpr) ? classify_function(call->funcid) : FUNCTION_FOREIGN)
	{
		case FUNCTION_STAB:
			*function = IDS_OF_STAB;
			return call;
		case FUNCTION_WINDOW:
			*function = IDS_OF_WINDOW;
			return call;
		case FUNCTION_WINDOW_UUID:
			*function = UUIDS_OF_WINDOW;
			return call;
		default:
			return NULL;
	}
}

void
id_scan_replace_path(PlannerInfo *root, RelOptInfo *rel, const RangeTblEntry *entry)
{
	/* With row marks, EvalPlanQual may have to put a saved row in the scan's place. */
	if (!enable_scan || root->rowMarks != NIL || rel->reloptkind != RELOPT_BASEREL ||
		list_length(rel->pathlist) != 1)
		return;

	const Path *function_scan = linitial(rel->pathlist);
	IdFunction function;
	FuncExpr *call = id_call(entry, &function);

	/* The node repeats its call on more rescans than a Function Scan, which must not show. */
	if (call == NULL || function_scan->pathtype != T_FunctionScan ||
		contain_volatile_functions((Node *) call) || has_call_options(call->funcid) ||
		needs_whole_row(rel))
		return;

	CustomPath *path = makeNode(CustomPath);

	path->path = *function_scan;
	path->path.type = T_CustomPath;
	path->path.pathtype = T_CustomScan;
	path->flags = CUSTOMPATH_SUPPORT_BACKWARD_SCAN;
#ifdef CUSTOMPATH_SUPPORT_PROJECTION
	path->flags |= CUSTOMPATH_SUPPORT_PROJECTION;
#endif
	path->custom_private = list_make2(call, makeInteger(function));
	path->methods = &path_methods;
	rel->pathlist = list_make1(path);
}

void
id_scan_init(void)
{
	DefineCustomBoolVariable("geomq.enable_scan",
							 "Enables the planner's use of geomq's own scan for calls in FROM.",
							 NULL, &enable_scan, true, PGC_USERSET, GUC_EXPLAIN, NULL, NULL, NULL);
	RegisterCustomScanMethods(&plan_methods);
}
