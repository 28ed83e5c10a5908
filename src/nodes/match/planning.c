#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "utils/guc.h"
#include "utils/rel.h"

#include "nodes/match/matcher.h"
#include "nodes/match/planning.h"

#define FORCED_COST_FACTOR 1e-12
#define TREE_BYTES_PER_AXIS 130

/* From 18 on, the constraint can be NOT VALID. */
#if PG_VERSION_NUM >= 180000
#define is_declared_not_null(columns, i)                                                           \
	(TupleDescCompactAttr(columns, i)->attnullability == ATTNULLABLE_VALID)
#else
#define is_declared_not_null(columns, i) (TupleDescAttr(columns, i)->attnotnull)
#endif

bool geomq_enable_join = true;
bool geomq_enable_aggregate = true;
bool geomq_force_plans = false;

void
plan_settings_init(void)
{
	DefineCustomBoolVariable("geomq.enable_join",
							 "Enables the planner's use of geomq's range joins.", NULL,
							 &geomq_enable_join, true, PGC_USERSET, GUC_EXPLAIN, NULL, NULL, NULL);
	DefineCustomBoolVariable(
		"geomq.enable_aggregate",
		"Enables the planner's use of geomq's trees for aggregates and correlated subqueries.",
		NULL, &geomq_enable_aggregate, true, PGC_USERSET, GUC_EXPLAIN, NULL, NULL, NULL);
	DefineCustomBoolVariable("geomq.debug_force_plans",
							 "Takes geomq's plans wherever they are valid, whatever they cost.",
							 NULL, &geomq_force_plans, false, PGC_USERSET, GUC_EXPLAIN, NULL, NULL,
							 NULL);
}

static bool
is_computed_by(PlannerInfo *root, const PlaceHolderVar *holder, Relids relids)
{
	ListCell *cell;

	foreach (cell, root->placeholder_list)
		if (lfirst_node(PlaceHolderInfo, cell)->phid == holder->phid)
			return bms_is_subset(lfirst_node(PlaceHolderInfo, cell)->ph_eval_at, relids);
	return false;
}

/* A column of neither side will be a parameter, and is as good as a constant. */
static int
side_of_input(const SideTest *test, Node *input)
{
	const RelationSides *sides = (const RelationSides *) test;

	if (IsA(input, Param))
		return ((Param *) input)->paramkind == PARAM_EXEC &&
					   bms_is_member(((Param *) input)->paramid, sides->probe_params)
				   ? USES_PROBE
				   : 0;
	for (JoinSide side = 0; side < SIDE_COUNT; side++)
		if (IsA(input, Var)
				? (int) ((Var *) input)->varno > 0 &&
					  bms_is_member(((Var *) input)->varno, sides->relids[side])
				: is_computed_by(sides->root, (PlaceHolderVar *) input, sides->relids[side]))
			return 1 << side;
	return 0;
}

/* The column that a parameter stands for, and the query that it belongs to. */
static Expr *
source_of_param(PlannerInfo **root, const Param *param)
{
	ListCell *cell;

	while (param->paramkind == PARAM_EXEC && (*root = (*root)->parent_root) != NULL)
		foreach (cell, (*root)->plan_params)
			if (lfirst_node(PlannerParamItem, cell)->paramId == param->paramid)
				return (Expr *) lfirst_node(PlannerParamItem, cell)->item;
	return NULL;
}

/* Only for a column of a plain table, in a query that cannot put NULLs in its place. */
static bool
is_never_null(const SideTest *test, Expr *expression)
{
	PlannerInfo *root = ((const RelationSides *) test)->root;
	const Var *column =
		(const Var *) (IsA(expression, Param) ? source_of_param(&root, (Param *) expression)
											  : expression);
	ListCell *cell;

	if (column == NULL || !IsA(column, Var) || column->varattno <= 0 ||
		root->parse->groupingSets != NIL || root->parse->commandType != CMD_SELECT)
		return false;
	foreach (cell, root->parse->rtable)
		if (lfirst_node(RangeTblEntry, cell)->rtekind == RTE_JOIN &&
			lfirst_node(RangeTblEntry, cell)->jointype != JOIN_INNER)
			return false;

	const RangeTblEntry *entry = list_nth(root->parse->rtable, column->varno - 1);

	if (entry->rtekind != RTE_RELATION || entry->relkind != RELKIND_RELATION || entry->inh)
		return false;

	Relation table = table_open(entry->relid, NoLock);
	bool is_declared = is_declared_not_null(RelationGetDescr(table), column->varattno - 1);

	table_close(table, NoLock);
	return is_declared;
}

RelationSides
relation_sides(PlannerInfo *root, Relids build, Relids probe, Bitmapset *probe_params)
{
	return (RelationSides){.test = {side_of_input, is_never_null},
						   .root = root,
						   .relids = {[BUILD_SIDE] = build, [PROBE_SIDE] = probe},
						   .probe_params = probe_params};
}

static Cost
cost_of_clause(PlannerInfo *root, RestrictInfo *restriction)
{
	QualCost cost;

	cost_qual_eval_node(&cost, (Node *) restriction, root);
	return cost.per_tuple;
}

List *
clauses_in_order(PlannerInfo *root, List *restrictions)
{
	List *sorted = NIL;
	ListCell *cell;

	foreach (cell, restrictions)
	{
		RestrictInfo *next = lfirst(cell);
		int place = list_length(sorted);

		for (; place > 0; place--)
		{
			RestrictInfo *earlier = list_nth(sorted, place - 1);

			if (earlier->security_level != next->security_level
					? earlier->security_level < next->security_level
					: cost_of_clause(root, earlier) <= cost_of_clause(root, next))
				break;
		}
		sorted = list_insert_nth(sorted, place, next);
	}
	foreach (cell, sorted)
		lfirst(cell) = lfirst_node(RestrictInfo, cell)->clause;
	return sorted;
}

double
bytes_of_rows(const Path *path, const Conditions *conditions)
{
	return path->rows * (sizeof(KeyedRow) + 2 * sizeof(uint64) * conditions->axis_count +
						 MAXALIGN(SizeofMinimalTupleHeader) + MAXALIGN(path->pathtarget->width));
}

bool
is_expected_to_fit(const Path *build, const Conditions *conditions)
{
	return bytes_of_rows(build, conditions) +
			   build->rows * TREE_BYTES_PER_AXIS * conditions->axis_count <=
		   (double) matcher_memory_budget();
}

void
custom_path_init(CustomPath *path, const CustomPathMethods *methods, RelOptInfo *rel,
				 PathTarget *target, List *children)
{
	ListCell *cell;

	*path = (CustomPath){.path = {.type = T_CustomPath,
								  .pathtype = T_CustomScan,
								  .parent = rel,
								  .pathtarget = target,
								  .parallel_safe = rel->consider_parallel},
						 .custom_paths = children,
						 .methods = methods};
#ifdef CUSTOMPATH_SUPPORT_PROJECTION
	path->flags = CUSTOMPATH_SUPPORT_PROJECTION;
#endif
	foreach (cell, children)
	{
		path->path.parallel_safe &= ((Path *) lfirst(cell))->parallel_safe;
#if PG_VERSION_NUM >= 180000
		path->path.disabled_nodes += ((Path *) lfirst(cell))->disabled_nodes;
#endif
	}
}

void
apply_forcing(Path *path)
{
	if (!geomq_force_plans)
		return;
	path->startup_cost *= FORCED_COST_FACTOR;
	path->total_cost *= FORCED_COST_FACTOR;
#if PG_VERSION_NUM >= 180000
	path->disabled_nodes = 0;
#endif
}

CustomPath *
find_custom_path(Path *path, const CustomPathMethods *methods)
{
	while (IsA(path, ProjectionPath) || IsA(path, GatherPath))
		path = IsA(path, GatherPath) ? ((GatherPath *) path)->subpath
									 : ((ProjectionPath *) path)->subpath;
	return IsA(path, CustomPath) && ((CustomPath *) path)->methods == methods ? (CustomPath *) path
																			  : NULL;
}

CustomScan *
custom_scan_create(const CustomScanMethods *methods, List *targets, List *columns, List *children)
{
	CustomScan *plan = makeNode(CustomScan);
	ListCell *cell;

	plan->scan.plan.targetlist = targets;
	plan->custom_plans = children;
	plan->methods = methods;
#ifdef CUSTOMPATH_SUPPORT_PROJECTION
	plan->flags = CUSTOMPATH_SUPPORT_PROJECTION;
#endif
	foreach (cell, columns)
		plan->custom_scan_tlist =
			lappend(plan->custom_scan_tlist,
					makeTargetEntry(copyObject(lfirst(cell)),
									(AttrNumber) (foreach_current_index(cell) + 1), NULL, false));
	return plan;
}

/*
 * The row identity of an inherited UPDATE is resolved only at scans of its tables.
 * And EXPLAIN would look for the fields of a record in a subquery's plan, below a
 * node that has no place for one.
 */
bool
can_be_scan_columns(List *expressions)
{
	ListCell *cell;

	foreach (cell, expressions)
	{
		const Var *column = lfirst(cell);

		if (IsA(column, Var) &&
			(column->varno == ROWID_VAR || (column->vartype == RECORDOID && column->varattno != 0)))
			return false;
	}
	return true;
}

Node *
custom_state_create(size_t size, const CustomExecMethods *methods)
{
	CustomScanState *state = palloc0(size);

	NodeSetTag(state, T_CustomScanState);
	state->methods = methods;
	return (Node *) state;
}
