/*
 * The constants are multiples of cpu_operator_cost, fitted so that costs stand to
 * those of a hash join as the times do.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_am.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"

#include "nodes/join/cost.h"
#include "nodes/join/join.h"

#define SETUP_STEPS 2000
#define STEPS_TO_BUILD_AN_AXIS 14
#define STEPS_TO_SEARCH_AN_AXIS 10
#define STEPS_TO_PACK_A_ROW 4

/* What a search and a match cost in an index that is in shared buffers. */
#define STEPS_TO_SEARCH_A_BTREE 100
#define STEPS_TO_SEARCH_OTHERS 1000
#define STEPS_TO_FETCH_A_MATCH 60

/* For want of statistics. */
#define USUAL_MATCHES 10

#define LEAST_SELECTIVITY 1e-12
#define NO_INDEX INFINITY

/* Values that are ranked are compared about log n times, on top of the rest. */
static double
steps_for_row(const Conditions *conditions, double steps_for_axis, double built_rows)
{
	double steps = steps_for_axis * conditions->axis_count * conditions->axis_count +
				   2 * list_length(conditions->labels);
	ListCell *cell;

	foreach (cell, conditions->dimensions)
		if (!OidIsValid(((Dimension *) lfirst(cell))->order.key_type))
			steps += 4 * log2(built_rows + 1);
	return steps;
}

static Cost
cost_for_each(PlannerInfo *root, List *expressions)
{
	QualCost cost;

	cost_qual_eval_node(&cost, (Node *) expressions, root);
	return cost.per_tuple;
}

static Cost
cost_of_spilling(const Path *path, const Conditions *conditions)
{
	return 2 * seq_page_cost * bytes_of_rows(path, conditions) / BLCKSZ +
		   path->rows * STEPS_TO_PACK_A_ROW * cpu_operator_cost;
}

/* PostGIS keeps a prepared form of a shape only while calls in a row repeat it. */
static bool
keeps_large_geometries(const RangeJoin *join, const Path *build, const Path *probe)
{
	const Dimension *first = linitial(join->conditions.dimensions);

	return first->operands[BUILD_SIDE][LOWER_END].form == OPERAND_GEOMETRY &&
		   build->pathtarget->width > 2 * probe->pathtarget->width;
}

void
cost_range_join(PlannerInfo *root, RangeJoinPath *join_path)
{
	const RangeJoin *join = &join_path->join;
	const Conditions *conditions = &join->conditions;
	Path *path = &join_path->path.path;
	const Path *probe = linitial(join_path->path.custom_paths);
	const Path *build = lsecond(join_path->path.custom_paths);
	double matches = build->rows * probe->rows * join->selectivity;
	Cost to_build =
		(STEPS_TO_PACK_A_ROW + steps_for_row(conditions, STEPS_TO_BUILD_AN_AXIS, build->rows)) *
			cpu_operator_cost +
		cost_for_each(root, conditions_inputs(conditions, BUILD_SIDE));
	Cost to_search =
		steps_for_row(conditions, STEPS_TO_SEARCH_AN_AXIS, build->rows) * cpu_operator_cost +
		cost_for_each(root, conditions_inputs(conditions, PROBE_SIDE));
	Cost to_match = cpu_tuple_cost + cost_for_each(root, conditions->filters) +
					cost_for_each(root, conditions->rechecks) *
						(keeps_large_geometries(join, build, probe) ? 4 : 1);

	if (join_path->aggregates != NIL)
	{
		to_build *= list_length(join_path->aggregates);
		to_search *= list_length(join_path->aggregates);
	}
	if (join_path->aggregates != NIL || !(join->emits & (EMIT_PAIRS | EMIT_ANY_BUILT)))
		matches = Min(matches, probe->rows * (conditions->rechecks == NIL ? 1 : USUAL_MATCHES) /
								   Max(join->filter_selectivity, LEAST_SELECTIVITY));
	path->startup_cost = build->total_cost + probe->startup_cost + build->rows * to_build +
						 SETUP_STEPS * cpu_operator_cost + path->pathtarget->cost.startup;
	path->total_cost =
		path->startup_cost + probe->total_cost - probe->startup_cost + probe->rows * to_search +
		matches * to_match +
		path->rows * (cost_for_each(root, join->result_clauses) + path->pathtarget->cost.per_tuple);
	if (!is_expected_to_fit(build, conditions))
	{
		Cost spilling = cost_of_spilling(build, conditions) + cost_of_spilling(probe, conditions);

		path->startup_cost += spilling + probe->total_cost - probe->startup_cost;
		path->total_cost += spilling;
	}
}

/*
 * PostgreSQL costs a semi or anti join as if each outer row either matched at once or found
 * no row of its key.  In truth it reads its key's rows until one is in range.  Those paths
 * are not geomq's to change, so what they leave out is taken off this one.
 */
void
allow_for_cheap_semi_joins(RangeJoinPath *join_path)
{
	const RangeJoin *join = &join_path->join;
	Path *path = &join_path->path.path;
	const Path *probe = linitial(join_path->path.custom_paths);
	const Path *build = lsecond(join_path->path.custom_paths);

	if ((join->emits & EMIT_PAIRS) || join->conditions.labels == NIL)
		return;

	bool probes_are_outer = join->emits & EMIT_ANY_PROBES;
	double tests = join->label_selectivity * Min((probes_are_outer ? build : probe)->rows,
												 1 / Max(join->selectivity, LEAST_SELECTIVITY));
	Cost left_out = (probes_are_outer ? probe : build)->rows * tests * cpu_tuple_cost;
	Cost inputs = build->total_cost + probe->total_cost;
	Cost own = path->total_cost - inputs;

	/* Never less than the inputs, and still in the order of the true costs. */
	path->total_cost = inputs + own * own / (own + left_out);
	path->startup_cost = Min(path->startup_cost, path->total_cost);
}

/* Two columns in a B-tree leave half of its entries to read, where two bounds on one do not. */
static double
steps_to_search(const IndexPath *path, const RangeJoin *join)
{
	int bounds[INDEX_MAX_KEYS] = {0};
	int needed =
		Min(2, list_length(join->conditions.tree_clauses) - list_length(join->conditions.labels));
	ListCell *cell;

	foreach (cell, path->indexclauses)
	{
		const IndexClause *clause = lfirst(cell);

		if (bms_membership(clause->rinfo->clause_relids) != BMS_MULTIPLE ||
			clause->rinfo->mergeopfamilies != NIL)
			continue;
		if (path->indexinfo->relam == BRIN_AM_OID)
			return NO_INDEX;
		if (path->indexinfo->relam != BTREE_AM_OID)
			return STEPS_TO_SEARCH_OTHERS;
		if (++bounds[clause->indexcol] >= needed)
			return STEPS_TO_SEARCH_A_BTREE;
	}
	return NO_INDEX;
}

static double
steps_to_search_path(const Path *path, const RangeJoin *join)
{
	double steps = 0;
	ListCell *cell;

	if (IsA(path, IndexPath))
		return steps_to_search((const IndexPath *) path, join);
	if (IsA(path, BitmapHeapPath))
		return steps_to_search_path(((const BitmapHeapPath *) path)->bitmapqual, join);
	if (!IsA(path, AppendPath))
		return NO_INDEX;
	foreach (cell, ((const AppendPath *) path)->subpaths)
		steps += steps_to_search_path(lfirst(cell), join);
	return steps;
}

/* Under a LIMIT a nested loop stops early, unless its rows have to be sorted first. */
static double
share_of_rows_needed(PlannerInfo *root, const RelOptInfo *outer, double rows)
{
	if (root->limit_tuples <= 0 ||
		!get_cheapest_path_for_pathkeys(outer->pathlist, root->query_pathkeys, NULL, TOTAL_COST,
										false))
		return 1;
	return Min(1, root->limit_tuples / Max(rows, 1));
}

static Cost
cost_of_index_loop(PlannerInfo *root, const RangeJoin *join, JoinSide inner_side)
{
	const RelOptInfo *inner = join->sides[inner_side];
	const RelOptInfo *outer = join->sides[!inner_side];
	double matches = inner->rows * join->selectivity;
	double steps = NO_INDEX;
	ListCell *cell;

	if (join->emits & (inner_side == BUILD_SIDE ? EMIT_ANY_BUILT : EMIT_ANY_PROBES))
		return NO_INDEX;
	foreach (cell, inner->pathlist)
		if (((Path *) lfirst(cell))->param_info &&
			bms_is_subset(PATH_REQ_OUTER((Path *) lfirst(cell)), outer->relids))
			steps = Min(steps, steps_to_search_path(lfirst(cell), join));
	if (!join->has_statistics)
		matches = Min(matches, USUAL_MATCHES);
	if (!(join->emits & EMIT_PAIRS))
		matches = Min(matches, 1);
	return share_of_rows_needed(root, outer, outer->rows * matches) *
		   (outer->cheapest_total_path->total_cost +
			outer->rows * (steps + matches * STEPS_TO_FETCH_A_MATCH) * cpu_operator_cost);
}

bool
index_would_win(PlannerInfo *root, const RangeJoinPath *path)
{
	RangeJoinPath alike = *path;
	const RangeJoin *join = &path->join;
	double most_rows = Max(join->sides[BUILD_SIDE]->rows, join->sides[PROBE_SIDE]->rows);

	/* Both plans find the same matches, so a guess at those must not decide between them. */
	if (!join->has_statistics)
		alike.join.selectivity = Min(join->selectivity, USUAL_MATCHES / Max(most_rows, 1));
	alike.path.path.rows = 0;
	alike.join.conditions.rechecks = alike.join.conditions.filters = NIL;
	alike.join.filter_selectivity = 1;
	cost_range_join(root, &alike);
	return enable_nestloop &&
		   Min(cost_of_index_loop(root, join, BUILD_SIDE),
			   cost_of_index_loop(root, join, PROBE_SIDE)) < alike.path.path.total_cost;
}
