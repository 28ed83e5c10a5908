#include "postgres.h"

#include "optimizer/cost.h"
#include "optimizer/optimizer.h"

#include "nodes/aggregate/relabel.h"
#include "nodes/match/matcher.h"
#include "nodes/match/planning.h"

#define RELABEL_NAME "geomq aggregate"

static void
begin_relabel(CustomScanState *node, EState *estate, int flags)
{
	start_children(node, estate, flags);
	prepare_scan_slot(node);
}

static TupleTableSlot *
next_row(CustomScanState *node)
{
	TupleTableSlot *slot = node->ss.ss_ScanTupleSlot;
	TupleTableSlot *result = NULL;

	while (result == NULL && fetch_into_slot(linitial(node->custom_ps), slot, 0, slot->tts_nvalid))
		result = project_scan_slot(&node->ss.ps);
	return result;
}

static void
restart_relabel(CustomScanState *node)
{
	if (node->ss.ps.chgParam)
		UpdateChangedParamSet(linitial(node->custom_ps), node->ss.ps.chgParam);
	restart_child(linitial(node->custom_ps));
}

static const CustomExecMethods exec_methods = {.CustomName = RELABEL_NAME,
											   .BeginCustomScan = begin_relabel,
											   .ExecCustomScan = next_row,
											   .EndCustomScan = end_children,
											   .ReScanCustomScan = restart_relabel};

static Node *
create_state(CustomScan *plan)
{
	return custom_state_create(sizeof(CustomScanState), &exec_methods);
}

static const CustomScanMethods plan_methods = {.CustomName = RELABEL_NAME,
											   .CreateCustomScanState = create_state};

static Plan *
create_relabel_plan(PlannerInfo *root, RelOptInfo *rel, CustomPath *path, List *targets,
					List *clauses, List *children)
{
	CustomScan *plan =
		custom_scan_create(&plan_methods, targets, linitial(path->custom_private), children);

	plan->scan.plan.qual = lsecond(path->custom_private);
	return &plan->scan.plan;
}

static const CustomPathMethods path_methods = {.CustomName = RELABEL_NAME,
											   .PlanCustomPath = create_relabel_plan};

Path *
relabel_path_create(PlannerInfo *root, RelOptInfo *rel, Path *child, List *names, List *filter)
{
	CustomPath *relabel = palloc(sizeof *relabel);
	Path *path = &relabel->path;
	QualCost to_filter;

	custom_path_init(relabel, &path_methods, rel, rel->reltarget, list_make1(child));
	relabel->custom_private = list_make2(names, filter);
	cost_qual_eval(&to_filter, filter, root);
	path->rows =
		clamp_row_est(child->rows * clauselist_selectivity(root, filter, 0, JOIN_INNER, NULL));
	path->pathkeys = child->pathkeys;
	path->startup_cost = child->startup_cost + to_filter.startup + rel->reltarget->cost.startup;
	path->total_cost = path->startup_cost + child->total_cost - child->startup_cost +
					   child->rows * to_filter.per_tuple +
					   path->rows * rel->reltarget->cost.per_tuple;
	return path;
}

void
relabel_init(void)
{
	RegisterCustomScanMethods(&plan_methods);
}
