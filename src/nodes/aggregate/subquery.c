#include "postgres.h"

#include "catalog/pg_aggregate.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/prep.h"
#include "optimizer/tlist.h"
#include "utils/fmgroids.h"

#include "nodes/aggregate/subquery.h"
#include "nodes/match/measures.h"

static bool
is_fixed_by_label(const Expr *column, const Conditions *conditions)
{
	ListCell *cell;

	foreach (cell, conditions->labels)
	{
		const Label *label = lfirst(cell);
		const Expr *value = label->values[BUILD_SIDE];

		/* Two timestamps can equal one timestamptz. */
		if (exprType((Node *) value) == TIMESTAMPOID ||
			label->collation != exprCollation((Node *) column))
			continue;
		if (equal(IsA(value, RelabelType) ? ((const RelabelType *) value)->arg : value, column))
			return true;
	}
	return false;
}

/*
 * Django writes "WHERE room = outer.room ... GROUP BY room" to get an aggregate into a
 * subquery.  All rows then have one value to group by, and nothing reads it.
 */
static bool
has_one_unseen_group(PlannerInfo *root, const Grouping *grouping, const Conditions *conditions)
{
	const Query *query = root->parse;
	List *read = list_copy(grouping->having);
	ListCell *cell;

	if (query->groupClause == NIL)
		return grouping->columns->exprs == NIL;
	if (query->sortClause != NIL || query->distinctClause != NIL || query->hasWindowFuncs)
		return false;
	foreach (cell, get_sortgrouplist_exprs(query->groupClause, root->processed_tlist))
		if (!IsA(lfirst(cell), Var) || !is_fixed_by_label(lfirst(cell), conditions))
			return false;
	foreach (cell, root->processed_tlist)
		if (!lfirst_node(TargetEntry, cell)->resjunk)
			read = lappend(read, lfirst(cell));
	foreach (cell,
			 pull_var_clause((Node *) read, PVC_INCLUDE_AGGREGATES | PVC_INCLUDE_PLACEHOLDERS))
		if (!IsA(lfirst(cell), Aggref))
			return false;
	return true;
}

/* No rows make no group. */
static void
require_a_row(PlannerInfo *root, Grouping *grouping)
{
	Aggref *count = makeNode(Aggref);

	count->aggfnoid = F_COUNT_;
	count->aggtype = count->aggtranstype = INT8OID;
	count->aggstar = true;
	count->aggkind = AGGKIND_NORMAL;
	count->aggno = list_length(root->agginfos);
	count->aggtransno = list_length(root->aggtransinfos);
	count->location = -1;
	grouping->aggregates = list_append_unique(grouping->aggregates, count);

	Const *zero = makeConst(INT4OID, -1, InvalidOid, sizeof(int32), Int32GetDatum(0), false, true);

	grouping->having = lcons(makeFuncExpr(F_INT84GT, BOOLOID, list_make2(count, zero), InvalidOid,
										  InvalidOid, COERCE_EXPLICIT_CALL),
							 list_copy(grouping->having));
}

/* PostgreSQL's own plan gives the bare aggregates, and the lookup works out the rest from either.
 */
void
add_summarised_lookup(PlannerInfo *root, Grouping grouping, const LookupPath *rows)
{
	const Correlation *correlation = rows->correlation;
	PathTarget *bare = create_empty_pathtarget();
	AggClauseCosts costs = {0};

	if (!conditions_are_exact(&correlation->conditions) ||
		!can_measure(&correlation->sides.test, grouping.aggregates) ||
		!has_one_unseen_group(root, &grouping, &correlation->conditions))
		return;
	if (root->parse->groupClause != NIL)
		require_a_row(root, &grouping);
	bare->exprs = grouping.aggregates;
	get_agg_clause_costs(root, AGGSPLIT_SIMPLE, &costs);

	Path *own = (Path *) create_agg_path(root, grouping.rel, linitial(rows->path.custom_paths),
										 set_pathtarget_cost_width(root, bare), AGG_PLAIN,
										 AGGSPLIT_SIMPLE, NIL, NIL, &costs, 1);
	LookupPath *lookup = lookup_path_create(correlation, own);
	ListCell *cell;

	lookup->path.path.pathtarget = grouping.rel->reltarget;
	lookup->aggregates = grouping.aggregates;
	lookup->having = grouping.having;

	/* It costs what they do, and is never worse.  A min or max from an index may still win. */
	foreach (cell, grouping.rel->pathlist)
		if (IsA(lfirst(cell), AggPath))
			grouping.rel->pathlist = foreach_delete_current(grouping.rel->pathlist, cell);
	add_path(grouping.rel, &lookup->path.path);
}
