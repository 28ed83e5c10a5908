/*
 * Puts a lookup around the scans of each table that a subquery searches with
 * values from the queries around it.
 */
#include "postgres.h"

#include "catalog/pg_class.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/tlist.h"

#include "nodes/lookup/lookup.h"
#include "nodes/lookup/lookup_path.h"
#include "nodes/match/measures.h"

/* Past this, sorting the matches is about as good, and is bounded by work_mem. */
#define GREATEST_LIMIT 1000

static set_rel_pathlist_hook_type next_scan_hook;

/* Other parameters, such as the results of uncorrelated subqueries, do not change so often. */
static Bitmapset *
params_from_outside(const PlannerInfo *root)
{
	Bitmapset *params = NULL;
	ListCell *cell;

	while ((root = root->parent_root) != NULL)
		foreach (cell, root->plan_params)
			params = bms_add_member(params, lfirst_node(PlannerParamItem, cell)->paramId);
	return params;
}

/*
 * The relation is scanned by two plans, which must be harmless and give the same rows.
 * A subplan hides whether it is volatile, and two users of a hashed one would share its state.
 */
static bool
can_scan_twice(RelOptInfo *rel, const RangeTblEntry *entry)
{
	ListCell *cell;

	foreach (cell, rel->reltarget->exprs)
		if (!IsA(lfirst(cell), Var) || (Index) ((Var *) lfirst(cell))->varno != rel->relid)
			return false;
	foreach (cell, rel->baserestrictinfo)
		if (contain_subplans((Node *) lfirst_node(RestrictInfo, cell)->clause))
			return false;
	if (IS_DUMMY_REL(rel) || !bms_is_empty(rel->lateral_relids) || entry->inh ||
		!can_be_scan_columns(rel->reltarget->exprs) ||
		contain_volatile_functions((Node *) rel->baserestrictinfo))
		return false;
	if (entry->rtekind == RTE_CTE)
		return !entry->self_reference;
	return entry->rtekind == RTE_RELATION && entry->tablesample == NULL &&
		   (entry->relkind == RELKIND_RELATION || entry->relkind == RELKIND_MATVIEW);
}

/* A scan takes its clauses from its relation, so this one gets a relation of its own. */
static Path *
create_uncorrelated_scan(PlannerInfo *root, const RelOptInfo *rel, List *restrictions,
						 List *correlated)
{
	RelOptInfo *whole = memcpy(palloc(sizeof *rel), rel, sizeof *rel);

	whole->baserestrictinfo = restrictions;
	cost_qual_eval(&whole->baserestrictcost, restrictions, root);
	whole->rows = clamp_row_est(rel->tuples *
								clauselist_selectivity(root, restrictions, 0, JOIN_INNER, NULL));
	whole->reltarget = create_empty_pathtarget();
	whole->reltarget->exprs =
		list_concat_unique(list_copy(rel->reltarget->exprs),
						   pull_var_clause((Node *) correlated, PVC_RECURSE_PLACEHOLDERS));
	set_pathtarget_cost_width(root, whole->reltarget);
	if (rel->rtekind == RTE_RELATION)
		return create_seqscan_path(root, whole, NULL, 0);
#if PG_VERSION_NUM >= 170000
	return create_ctescan_path(root, whole, NIL, NULL);
#else
	return create_ctescan_path(root, whole, NULL);
#endif
}

/* NULL unless the trees can answer some of the clauses. */
static Correlation *
find_correlation(PlannerInfo *root, const RelOptInfo *rel, Bitmapset *params)
{
	RelationSides sides = relation_sides(root, rel->relids, NULL, params);
	List *correlated = NIL;
	List *others = NIL;
	Index top_level = 0;
	ListCell *cell;

	foreach (cell, rel->baserestrictinfo)
	{
		RestrictInfo *restriction = lfirst(cell);

		top_level = Max(top_level, restriction->security_level);
		if (sides_used(&sides.test, restriction->clause) & USES_PROBE)
			correlated = lappend(correlated, restriction);
		else
			others = lappend(others, restriction);
	}

	/* Correlated clauses run last, so none of them may be one that guards the others. */
	foreach (cell, correlated)
		if (lfirst_node(RestrictInfo, cell)->security_level < top_level)
			return NULL;

	Correlation *found = palloc(sizeof *found);

	found->sides = sides;
	found->clauses = clauses_in_order(root, correlated);
	found->conditions = conditions_recognise(&sides.test, found->clauses);
	if (found->conditions.axis_count == 0)
		return NULL;
	found->scan = create_uncorrelated_scan(root, rel, others, found->clauses);
	return can_be_scan_columns(found->scan->pathtarget->exprs) ? found : NULL;
}

static bool
is_constant_or_absent(const Node *limit)
{
	return limit == NULL || IsA(limit, Const);
}

/* How many of the relation's rows the query reads in its order; 0 if that is not a fixed few. */
static int
rows_wanted_in_order(PlannerInfo *root, const RelOptInfo *rel, const Correlation *correlation)
{
	const Query *query = root->parse;

	if (root->limit_tuples < 1 || root->limit_tuples > GREATEST_LIMIT ||
		root->sort_pathkeys == NIL || query->limitOption == LIMIT_OPTION_WITH_TIES ||
		!is_constant_or_absent(query->limitCount) || !is_constant_or_absent(query->limitOffset) ||
		rel->reloptkind != RELOPT_BASEREL || bms_membership(root->all_baserels) != BMS_SINGLETON ||
		!conditions_are_exact(&correlation->conditions) ||
		!can_evaluate_early(&correlation->sides.test,
							get_sortgrouplist_exprs(query->sortClause, root->processed_tlist)))
		return 0;
	return (int) root->limit_tuples;
}

static Path *
best_path_in_order(PlannerInfo *root, RelOptInfo *rel, int limit)
{
	double share = Min(1, limit / rel->rows);
	Path *ordered =
		get_cheapest_fractional_path_for_pathkeys(rel->pathlist, root->sort_pathkeys, NULL, share);
	Path *cheapest = get_cheapest_path_for_pathkeys(rel->pathlist, NIL, NULL, TOTAL_COST, false);
	Path *sorted = (Path *) create_sort_path(root, rel, cheapest, root->sort_pathkeys, limit);

	return ordered && compare_fractional_path_costs(ordered, sorted, share) <= 0 ? ordered : sorted;
}

static void
consider_table(PlannerInfo *root, RelOptInfo *rel, Index position, RangeTblEntry *entry)
{
	if (next_scan_hook)
		next_scan_hook(root, rel, position, entry);
	if (!geomq_enable_aggregate || root->parent_root == NULL || rel->baserestrictinfo == NIL ||
		root->rowMarks != NIL)
		return;

	Bitmapset *params = params_from_outside(root);
	const Correlation *correlation =
		params && can_scan_twice(rel, entry) ? find_correlation(root, rel, params) : NULL;
	int limit = correlation ? rows_wanted_in_order(root, rel, correlation) : 0;
	ListCell *cell;

	if (limit > 0)
	{
		LookupPath *lookup = lookup_path_create(correlation, best_path_in_order(root, rel, limit));

		lookup->path.path.pathkeys = root->sort_pathkeys;
		lookup->limit = limit;
		lookup->sort_clauses = root->parse->sortClause;
		rel->pathlist = list_make1(lookup);
		return;
	}
	foreach (cell, correlation ? rel->pathlist : NIL)
	{
		Path *own = lfirst(cell);

		if (own->param_info || own->pathkeys != NIL)
			continue;

		LookupPath *lookup = lookup_path_create(correlation, own);

		if (root->tuple_fraction >= 1 && root->query_pathkeys == NIL && !root->parse->hasAggs)
			lookup->limit = (int) Min(root->tuple_fraction, GREATEST_LIMIT);
		lfirst(cell) = lookup;
	}
}

void
lookup_init(void)
{
	RegisterCustomScanMethods(&lookup_plan_methods);
	next_scan_hook = set_rel_pathlist_hook;
	set_rel_pathlist_hook = consider_table;
}
