#include "postgres.h"

#include <math.h>

#include "access/table.h"
#include "access/tableam.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/planner.h"
#include "optimizer/restrictinfo.h"
#include "optimizer/tlist.h"
#include "utils/fmgroids.h"
#include "utils/guc.h"

#include "am/cost.h"
#include "am/count_exec.h"
#include "am/count_planner.h"
#include "am/part_cache.h"

static bool enable_count = true;
static set_rel_pathlist_hook_type next_scan_hook;
static create_upper_paths_hook_type next_upper_hook;

static const CustomScanMethods match_scan_plan = {MATCH_SCAN_NAME, match_scan_create_state};
static const CustomScanMethods count_plan = {COUNT_NAME, count_create_state};

static Plan *
plan_match_scan(PlannerInfo *root, RelOptInfo *rel, CustomPath *path, List *targets, List *clauses,
				List *children)
{
	const IndexPath *source = linitial(path->custom_private);
	CustomScan *plan = makeNode(CustomScan);
	List *arguments = NIL;
	List *conditions = NIL;
	bool is_complete;
	List *templates = key_templates(source, &is_complete);
	ListCell *cell;

	plan->custom_private = list_make1(list_make1_oid(source->indexinfo->indexoid));
	foreach (cell, templates)
	{
		const KeyTemplate *template = lfirst(cell);
		const ScanKeyData *key = &template->key;

		plan->custom_private =
			lappend(plan->custom_private, list_make4_oid(key->sk_attno, key->sk_flags,
														 key->sk_strategy, key->sk_subtype));
		if (template->argument)
			arguments = lappend(arguments, template->argument);
	}
	foreach (cell, source->indexclauses)
		conditions = lappend(conditions, lfirst_node(IndexClause, cell)->rinfo->clause);
	plan->scan.plan.targetlist = targets;
	plan->scan.scanrelid = rel->relid;
	plan->custom_exprs = list_make2(arguments, conditions);
	plan->methods = &match_scan_plan;
	return &plan->scan.plan;
}

static const CustomPathMethods match_scan_path = {.CustomName = MATCH_SCAN_NAME,
												  .PlanCustomPath = plan_match_scan};

/* Whether the index answers all of these conditions by itself. */
static bool
answers_all(const IndexPath *path, const List *conditions)
{
	ListCell *cell;
	ListCell *clause;

	foreach (cell, conditions)
	{
		const RestrictInfo *condition = lfirst(cell);
		bool is_answered = condition->pseudoconstant;

		foreach (clause, path->indexclauses)
			is_answered |= lfirst_node(IndexClause, clause)->rinfo == condition &&
						   !lfirst_node(IndexClause, clause)->lossy;
		if (!is_answered)
			return false;
	}
	return true;
}

/* Whether the table is all of an EXISTS or a NOT EXISTS that has been turned into a join. */
static bool
is_only_tested_for_rows(const PlannerInfo *root, const RelOptInfo *rel)
{
	ListCell *cell;

	foreach (cell, root->join_info_list)
	{
		const SpecialJoinInfo *join = lfirst(cell);

		if ((join->jointype == JOIN_SEMI || join->jointype == JOIN_ANTI) &&
			bms_equal(join->syn_righthand, rel->relids))
			return rel->reloptkind == RELOPT_BASEREL;
	}
	return false;
}

/* Whether the table's columns are wanted only for join conditions that this path enforces. */
static bool
needs_no_values(const RelOptInfo *rel, const IndexPath *path)
{
	const ParamPathInfo *parameters = path->path.param_info;
	ListCell *cell;

	if (parameters == NULL)
		return rel->reltarget->exprs == NIL;
	if (bms_membership(parameters->ppi_req_outer) != BMS_SINGLETON ||
		!answers_all(path, parameters->ppi_clauses) ||
		list_difference_ptr(rel->joininfo, parameters->ppi_clauses) != NIL)
		return false;
	foreach (cell, rel->reltarget->exprs)
	{
		const Var *column = lfirst(cell);

		if (!IsA(column, Var) || !bms_is_subset(rel->attr_needed[column->varattno - rel->min_attr],
												bms_union(rel->relids, parameters->ppi_req_outer)))
			return false;
	}
	return true;
}

/* Whether conditions on these columns are settled without the rows, as a rule. */
static bool
is_mostly_exact(const IndexPath *path)
{
	Relation index = index_open(path->indexinfo->indexoid, NoLock);
	IndexColumns columns = cached_columns(index);
	ListCell *cell;

	index_close(index, NoLock);
	foreach (cell, path->indexclauses)
	{
		ColumnKind kind = columns.each[lfirst_node(IndexClause, cell)->indexcol].kind;

		if (kind == COLUMN_MULTIRANGE || kind == COLUMN_BOX || kind == COLUMN_SEGMENT)
			return false;
	}
	return true;
}

/* "best" is the cheaper of the index scan and the bitmap scan, whose work in the table is saved. */
static void
add_match_scan(RelOptInfo *rel, IndexPath *source, const Path *best)
{
	CustomPath *path = makeNode(CustomPath);
	double rows = source->indexselectivity * rel->tuples;
	double visited = is_mostly_exact(source) ? 1 - rel->allvisfrac : 1;
	Cost in_table = Max(best->total_cost - source->indextotalcost - rows * cpu_tuple_cost, 0);

	/* A row that is only counted takes a tenth of the time of one that is listed. */
	Cost in_index = source->indextotalcost * (visited > 0 ? 1 : 0.1);

	path->path = *best;
	path->path.type = T_CustomPath;
	path->path.pathtype = T_CustomScan;
	path->path.startup_cost = in_index;
	path->path.total_cost = in_index + visited * in_table + rows * cpu_operator_cost;

	/* It never does more work than the scan it stands for, so it must not lose a near tie. */
	path->path.total_cost = Min(path->path.total_cost, best->total_cost * 0.95);
	path->path.startup_cost = Min(path->path.startup_cost, path->path.total_cost);
	path->custom_private = list_make1(source);
	path->methods = &match_scan_path;
	add_path(rel, &path->path);
}

/* PostgreSQL's own paths on one index, which has kept to collations and security levels. */
static List *
paths_on_index(PlannerInfo *root, RelOptInfo *rel, IndexOptInfo *index)
{
	List *indexes = rel->indexlist;
	List *paths = rel->pathlist;
	List *partial_paths = rel->partial_pathlist;
	double all_visible = rel->allvisfrac;

	/* So that their costs are those of visiting every match. */
	rel->allvisfrac = 0;
	rel->indexlist = list_make1(index);
	rel->pathlist = rel->partial_pathlist = NIL;
	create_index_paths(root, rel);

	List *found = rel->pathlist;

	rel->allvisfrac = all_visible;
	rel->indexlist = indexes;
	rel->pathlist = paths;
	rel->partial_pathlist = partial_paths;
	return found;
}

static bool
is_heap(Oid table_oid)
{
	Relation table = table_open(table_oid, NoLock);
	bool result = table->rd_tableam == GetHeapamTableAmRoutine();

	table_close(table, NoLock);
	return result;
}

/* It may be asked for its current row, which a match scan does not know. */
static bool
is_cursor_over_rows(const PlannerInfo *root)
{
	return root->parent_root == NULL && !root->parse->hasAggs && root->tuple_fraction > 0 &&
		   root->tuple_fraction < 1;
}

static void
add_match_scans(PlannerInfo *root, RelOptInfo *rel, Index position, RangeTblEntry *entry)
{
	ListCell *index;
	ListCell *cell;

	if (next_scan_hook)
		next_scan_hook(root, rel, position, entry);
	if (!enable_count || !enable_indexscan || rel->indexlist == NIL || entry->inh ||
		entry->tablesample || IS_DUMMY_REL(rel) || !bms_is_empty(rel->lateral_relids) ||
		((rel->reltarget->exprs != NIL || is_cursor_over_rows(root)) &&
		 !is_only_tested_for_rows(root, rel)))
		return;
	foreach (index, rel->indexlist)
	{
		IndexOptInfo *info = lfirst(index);
		List *paths =
			is_geomq_index(info) && is_heap(entry->relid) ? paths_on_index(root, rel, info) : NIL;

		foreach (cell, paths)
		{
			Path *path = lfirst(cell);
			Path *source = IsA(path, BitmapHeapPath) ? ((BitmapHeapPath *) path)->bitmapqual : path;
			bool is_complete = false;

			if (IsA(source, IndexPath) && source->param_info == path->param_info)
				key_templates((IndexPath *) source, &is_complete);
			if (is_complete && answers_all((IndexPath *) source, info->indrestrictinfo) &&
				needs_no_values(rel, (IndexPath *) source))
				add_match_scan(rel, (IndexPath *) source, path);
		}
	}
}

static Plan *
plan_count(PlannerInfo *root, RelOptInfo *rel, CustomPath *path, List *targets, List *clauses,
		   List *children)
{
	CustomScan *plan = makeNode(CustomScan);

	plan->scan.plan.targetlist = targets;
	plan->custom_plans = children;
	plan->custom_scan_tlist = add_to_flat_tlist(NIL, path->custom_private);
	plan->methods = &count_plan;
	return &plan->scan.plan;
}

static const CustomPathMethods count_path = {.CustomName = COUNT_NAME,
											 .PlanCustomPath = plan_count};

static bool
is_count_of_rows(const Node *node)
{
	const Aggref *call = (const Aggref *) node;

	if (!IsA(node, Aggref) || call->aggfilter || call->aggdistinct || call->aggorder)
		return false;
	if (call->aggfnoid != F_COUNT_ANY)
		return call->aggfnoid == F_COUNT_;

	const Expr *argument = linitial_node(TargetEntry, call->args)->expr;

	return IsA(argument, Const) && !((const Const *) argument)->constisnull;
}

static bool
has_match_scan(const Path *path)
{
	ListCell *cell;

	if (IsA(path, ProjectionPath))
		return has_match_scan(((const ProjectionPath *) path)->subpath);
	if (!IsA(path, AppendPath))
		return IsA(path, CustomPath) && ((const CustomPath *) path)->methods == &match_scan_path;
	foreach (cell, ((const AppendPath *) path)->subpaths)
		if (has_match_scan(lfirst(cell)))
			return true;
	return false;
}

static void
add_count(PlannerInfo *root, UpperRelationKind stage, RelOptInfo *input, RelOptInfo *output,
		  void *extra)
{
	const Query *query = root->parse;
	Path *rows = input ? input->cheapest_total_path : NULL;
	ListCell *cell;

	if (next_upper_hook)
		next_upper_hook(root, stage, input, output, extra);
	if (stage != UPPERREL_GROUP_AGG || output->reloptkind != RELOPT_UPPER_REL ||
		query->groupClause || query->groupingSets || root->hasHavingQual || rows == NULL ||
		!has_match_scan(rows))
		return;

	List *counts = pull_var_clause((Node *) output->reltarget->exprs, PVC_INCLUDE_AGGREGATES |
																		  PVC_INCLUDE_WINDOWFUNCS |
																		  PVC_INCLUDE_PLACEHOLDERS);

	if (counts == NIL)
		return;
	foreach (cell, counts)
		if (!is_count_of_rows(lfirst(cell)))
			return;

	CustomPath *path = makeNode(CustomPath);

	path->path.pathtype = T_CustomScan;
	path->path.parent = output;
	path->path.pathtarget = output->reltarget;
	path->path.parallel_safe = output->consider_parallel && rows->parallel_safe;
	path->path.rows = 1;
	path->path.startup_cost = path->path.total_cost = rows->total_cost;
#if PG_VERSION_NUM >= 180000
	path->path.disabled_nodes = rows->disabled_nodes;
#endif
	path->custom_paths = list_make1(rows);
	path->custom_private = counts;
	path->methods = &count_path;
	add_path(output, &path->path);
}

void
count_planner_init(void)
{
	DefineCustomBoolVariable("geomq.enable_count",
							 "Enables counting a geomq index's matches without visiting them.",
							 NULL, &enable_count, true, PGC_USERSET, GUC_EXPLAIN, NULL, NULL, NULL);
	RegisterCustomScanMethods(&match_scan_plan);
	RegisterCustomScanMethods(&count_plan);
	next_scan_hook = set_rel_pathlist_hook;
	set_rel_pathlist_hook = add_match_scans;
	next_upper_hook = create_upper_paths_hook;
	create_upper_paths_hook = add_count;
}
