#include "postgres.h"

#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/pathnode.h"
#include "optimizer/restrictinfo.h"

#include "planner/index_sources.h"
#include "planner/lateral.h"
#include "planner/small_tables.h"
#include "planner/support.h"

static bool
calls_geomq(Node *node, void *context)
{
	if (node == NULL)
		return false;
	if (IsA(node, FuncExpr) && classify_function(((FuncExpr *) node)->funcid) != FUNCTION_FOREIGN)
		return true;
	if (IsA(node, Query))
		return query_tree_walker((Query *) node, calls_geomq, context, 0);
	return expression_tree_walker(node, calls_geomq, context);
}

static bool
may_hold_index(const List *expressions)
{
	ListCell *cell;

	foreach (cell, expressions)
		if (type_may_hold_index(exprType(lfirst(cell))))
			return true;
	return false;
}

/*
 * Memoize keys its cache on all that a lateral relation takes from outside, and
 * would detoast and hash the whole index for every row.  It leaves a relation
 * alone if one of those inputs cannot be hashed, as a point cannot.  Nothing
 * else reads the list after paths are made.
 */
static void
forbid_memoize(RelOptInfo *rel)
{
	rel->lateral_vars = lappend(rel->lateral_vars, makeNullConst(POINTOID, -1, InvalidOid));
}

/*
 * In "probes, indexes, f(ix, x)" no clause links the two tables, so the planner
 * would join them only through the function, and every match would pass two
 * joins.  A clause that is always true lets it weigh pairing them first.
 */
static void
offer_to_join_inputs(PlannerInfo *root, const RelOptInfo *rel)
{
	Relids inputs = bms_intersect(rel->direct_lateral_relids, root->all_baserels);

	if (bms_num_members(inputs) != 2)
		return;

	RestrictInfo *link = make_simple_restrictinfo(root, (Expr *) makeBoolConst(true, false));

	/* This keeps it out of the join's filter. */
	link->pseudoconstant = true;
	link->required_relids = inputs;
	for (int input = -1; (input = bms_next_member(inputs, input)) >= 0;)
	{
		RelOptInfo *table = find_base_rel(root, input);

		table->joininfo = lappend(table->joininfo, link);
	}
}

void
lateral_adjust_scan(PlannerInfo *root, RelOptInfo *rel, RangeTblEntry *entry)
{
	if (!statement_passes_index(root))
		return;
	if (table_size_is_assumed(rel, entry) && table_is_index_source(root, rel))
		table_use_real_size(root, rel, entry);
	if (may_hold_index(rel->lateral_vars) && range_table_entry_walker(entry, calls_geomq, NULL, 0))
	{
		forbid_memoize(rel);
		offer_to_join_inputs(root, rel);
	}
}

/*
 * Before PostgreSQL 18 a parallel nested loop never materializes its inner
 * side.  Each worker would scan the table of indexes again for every probe,
 * which costs so much that the whole join stays in one process.
 */
static void
offer_parallel_loop(PlannerInfo *root, RelOptInfo *join, Path *probes, RelOptInfo *indexes,
					JoinPathExtraData *extra)
{
	Path *kept = (Path *) create_material_path(indexes, indexes->cheapest_total_path);
	JoinCostWorkspace costs;

	if (kept->param_info || !kept->parallel_safe)
		return;
	initial_cost_nestloop(root, &costs, JOIN_INNER, probes, kept, extra);
	add_partial_path(join,
					 (Path *) create_nestloop_path(root, join, JOIN_INNER, &costs, extra, probes,
												   kept, extra->restrictlist, NIL, NULL));
}

void
lateral_adjust_join(PlannerInfo *root, RelOptInfo *join, RelOptInfo *outer, RelOptInfo *inner,
					JoinType type, JoinPathExtraData *extra)
{
	if (statement_passes_index(root) && type == JOIN_INNER && enable_material &&
		join->consider_parallel && outer->partial_pathlist != NIL &&
		bms_is_empty(join->lateral_relids) && may_hold_index(inner->reltarget->exprs))
		offer_parallel_loop(root, join, linitial(outer->partial_pathlist), inner, extra);
}
