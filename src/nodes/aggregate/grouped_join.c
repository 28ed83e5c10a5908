#include "postgres.h"

#include "catalog/pg_aggregate.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/prep.h"
#include "optimizer/tlist.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"

#include "nodes/aggregate/grouped_join.h"
#include "nodes/aggregate/relabel.h"
#include "nodes/join/cost.h"
#include "nodes/join/join.h"
#include "nodes/match/measures.h"

/*
 * The Aggrefs that the join computes for each probe stand for its columns in the
 * arguments of those that the Agg computes, where the planner finds them by equality.
 */
typedef struct Split
{
	List *of_probes;
	int total_count; /* the Agg's are numbered from 0 */
} Split;

static Expr *
call_of(Oid function, Oid type, List *arguments)
{
	return (Expr *) makeFuncExpr(function, type, arguments, InvalidOid, InvalidOid,
								 COERCE_IMPLICIT_CAST);
}

static Aggref *
of_each_probe(Split *split, const Aggref *like, Oid function, Oid type)
{
	Aggref *aggregate = copyObject((Aggref *) like);

	aggregate->aggfnoid = function;
	aggregate->aggtype = type;
	split->of_probes = list_append_unique(split->of_probes, aggregate);
	return aggregate;
}

static Aggref *
total_of(Split *split, const Aggref *like, Expr *argument)
{
	Aggref *total = copyObject((Aggref *) like);

	total->args = list_make1(makeTargetEntry(argument, 1, NULL, false));
	total->aggargtypes = list_make1_oid(exprType((Node *) argument));
	total->aggfilter = NULL;
	total->aggstar = false;
	total->aggno = total->aggtransno = split->total_count++;
	return total;
}

/* Of an integer, a bigint or a numeric. */
static Expr *
sum_of(Split *split, const Aggref *like, Expr *argument)
{
	Oid type = exprType((Node *) argument);
	Aggref *total = total_of(split, like, argument);

	total->aggfnoid = type == INT4OID ? F_SUM_INT4 : type == INT8OID ? F_SUM_INT8 : F_SUM_NUMERIC;
	total->aggtype = type == INT4OID ? INT8OID : NUMERICOID;
	total->aggtranstype = type == INT4OID ? INT8OID : INTERNALOID;
	total->inputcollid = InvalidOid;
	return (Expr *) total;
}

/* A batch has fewer than 2^31 rows, and integers add up faster than bigints. */
static Expr *
total_count(Split *split, const Aggref *like)
{
	Aggref *count = of_each_probe(split, like, like->aggstar ? F_COUNT_ : F_COUNT_ANY, INT8OID);

	return sum_of(split, like, call_of(F_INT4_INT8, INT4OID, list_make1(count)));
}

static Expr *
total_sum(Split *split, const Aggref *like)
{
	Oid type = getBaseType(linitial_oid(like->aggargtypes));
	Aggref *sum = type == INT2OID   ? of_each_probe(split, like, F_SUM_INT2, INT8OID)
				  : type == INT4OID ? of_each_probe(split, like, F_SUM_INT4, INT8OID)
				  : type == INT8OID ? of_each_probe(split, like, F_SUM_INT8, NUMERICOID)
									: of_each_probe(split, like, F_SUM_NUMERIC, NUMERICOID);

	return sum_of(split, like, (Expr *) sum);
}

static Expr *
or_zero(Expr *count)
{
	CoalesceExpr *result = makeNode(CoalesceExpr);

	result->coalescetype = INT8OID;
	result->args = list_make2(count, makeConst(INT8OID, -1, InvalidOid, sizeof(int64),
											   Int64GetDatum(0), false, FLOAT8PASSBYVAL));
	result->location = -1;
	return (Expr *) result;
}

static Expr *
split_aggregate(Split *split, const Aggref *aggregate)
{
	Expr *sum;

	switch (measure_of(aggregate))
	{
		case MEASURE_COUNT:
			return or_zero(total_count(split, aggregate));
		case MEASURE_SUM:
			sum = total_sum(split, aggregate);
			return aggregate->aggtype == INT8OID ? call_of(F_INT8_NUMERIC, INT8OID, list_make1(sum))
												 : sum;
		case MEASURE_AVERAGE:
			sum = total_sum(split, aggregate);
			return (Expr *) makeFuncExpr(
				F_NUMERIC_DIV, NUMERICOID,
				list_make2(sum, call_of(F_NUMERIC_INT8, NUMERICOID,
										list_make1(total_count(split, aggregate)))),
				InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL);
		default:
			return (Expr *) total_of(
				split, aggregate,
				(Expr *) of_each_probe(split, aggregate, aggregate->aggfnoid, aggregate->aggtype));
	}
}

static PathTarget *
columns_and(PlannerInfo *root, const Grouping *grouping, List *more)
{
	PathTarget *target = copy_pathtarget(grouping->columns);
	ListCell *cell;

	foreach (cell, more)
		add_column_to_pathtarget(target, lfirst(cell), 0);
	return set_pathtarget_cost_width(root, target);
}

static void
add_grouping_path(PlannerInfo *root, const Grouping *grouping, Path *probes, PathTarget *totals,
				  AggStrategy strategy)
{
#if PG_VERSION_NUM >= 160000
	List *groups = root->processed_groupClause;
#else
	List *groups = root->parse->groupClause;
#endif
	double group_count =
		groups == NIL
			? 1
			: estimate_num_groups(root, get_sortgrouplist_exprs(groups, root->processed_tlist),
								  probes->rows, NULL, NULL);
	AggClauseCosts costs = {0};

	if (strategy == AGG_HASHED && (groups == NIL || !grouping_is_hashable(groups)))
		return;
	if (strategy == AGG_SORTED && !grouping_is_sortable(groups))
		return;
	if (strategy == AGG_SORTED && root->group_pathkeys != NIL)
		probes = (Path *) create_sort_path(root, grouping->rel, probes, root->group_pathkeys, -1);
	get_agg_clause_costs(root, AGGSPLIT_SIMPLE, &costs);

	Path *added = (Path *) create_agg_path(root, grouping->rel, probes, totals, strategy,
										   AGGSPLIT_SIMPLE, groups, NIL, &costs, group_count);
	Path *path = relabel_path_create(
		root, grouping->rel, added,
		list_concat_copy(grouping->columns->exprs, grouping->aggregates), grouping->having);

	/* Twice, to win also against an Agg over a join that has been forced. */
	apply_forcing(path);
	apply_forcing(path);
	add_path(grouping->rel, path);
}

/* The groups must be known from a probe alone. */
static bool
can_summarise(PlannerInfo *root, const Grouping *grouping, RangeJoin *join)
{
	RelationSides sides = relation_sides(root, join->sides[BUILD_SIDE]->relids,
										 join->sides[PROBE_SIDE]->relids, NULL);

	return (join->emits & ~EMIT_UNMATCHED_PROBES) == EMIT_PAIRS &&
		   range_join_recognise(root, join) && conditions_are_exact(&join->conditions) &&
		   join->result_clauses == NIL && can_measure(&sides.test, grouping->aggregates) &&
		   !(sides_used(&sides.test, grouping->columns->exprs) & USES_BUILD) &&
		   !contain_volatile_functions((Node *) grouping->columns->exprs);
}

static void
add_paths_for_sides(PlannerInfo *root, const Grouping *grouping, RangeJoin join)
{
	Split split = {0};
	List *totals = NIL;
	ListCell *cell;

	if (!can_summarise(root, grouping, &join))
		return;
	foreach (cell, grouping->aggregates)
		totals = lappend(totals, split_aggregate(&split, lfirst(cell)));

	RangeJoinPath *probes =
		range_join_path_create(&join, join.sides[BUILD_SIDE]->cheapest_total_path,
							   join.sides[PROBE_SIDE]->cheapest_total_path);
	Path *path = &probes->path.path;
	PathTarget *target = columns_and(root, grouping, totals);

	probes->aggregates = split.of_probes;
	path->pathtarget = columns_and(root, grouping, split.of_probes);
	path->parallel_safe &= grouping->rel->consider_parallel;
	path->rows = join.sides[PROBE_SIDE]->rows;
	cost_range_join(root, probes);
	if (root->parse->groupClause == NIL)
		add_grouping_path(root, grouping, path, target, AGG_PLAIN);
	else
	{
		add_grouping_path(root, grouping, path, target, AGG_HASHED);
		add_grouping_path(root, grouping, path, target, AGG_SORTED);
	}
}

void
add_grouped_join_paths(PlannerInfo *root, const Grouping *grouping, const RangeJoin *join)
{
	add_paths_for_sides(root, grouping, *join);
	add_paths_for_sides(root, grouping, range_join_swap(join));
}
