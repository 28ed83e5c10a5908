/*
 * Offers the planner paths for each join that has a condition which the trees answer.
 */
#include "postgres.h"

#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"

#include "nodes/join/cost.h"
#include "nodes/join/estimate.h"
#include "nodes/join/join.h"

static set_join_pathlist_hook_type next_join_hook;

/* With the outer relation as the probe side; 0 for the types that other calls cover. */
static int
emits_of_type(JoinType type)
{
	switch (type)
	{
		case JOIN_INNER:
			return EMIT_PAIRS;
		case JOIN_LEFT:
			return EMIT_PAIRS | EMIT_UNMATCHED_PROBES;
		case JOIN_RIGHT:
			return EMIT_PAIRS | EMIT_UNMATCHED_BUILT;
		case JOIN_FULL:
			return EMIT_PAIRS | EMIT_UNMATCHED_PROBES | EMIT_UNMATCHED_BUILT;
		case JOIN_SEMI:
			return EMIT_MATCHED_PROBES;
		case JOIN_ANTI:
			return EMIT_UNMATCHED_PROBES;
		default:
			return 0;
	}
}

/* All that most joins cost geomq. */
static bool
has_more_than_equalities(const List *restrictions)
{
	bool found = false;
	ListCell *cell;

	foreach (cell, restrictions)
	{
		const RestrictInfo *restriction = lfirst(cell);

#if PG_VERSION_NUM < 170000
		/* Nothing would test it above a custom join. */
		if (restriction->pseudoconstant)
			return false;
#endif
		found |= restriction->mergeopfamilies == NIL && !restriction->pseudoconstant;
	}
	return found;
}

/* A lateral reference to a third relation makes the path take parameters. */
static bool
add_parameters(PlannerInfo *root, RangeJoin *join, JoinPathExtraData *extra, ParamPathInfo **info)
{
	Path *build = join->sides[BUILD_SIDE]->cheapest_total_path;
	Path *probe = join->sides[PROBE_SIDE]->cheapest_total_path;
	Relids required = bms_union(PATH_REQ_OUTER(build), PATH_REQ_OUTER(probe));

	*info = NULL;
	if (bms_is_empty(required))
		return bms_is_empty(join->rel->lateral_relids);
	if (join->rel->reloptkind != RELOPT_JOINREL || bms_overlap(required, join->rel->relids) ||
		!bms_overlap(required, extra->param_source_rels) ||
		!bms_is_subset(join->rel->lateral_relids, required))
		return false;
	*info = get_joinrel_parampathinfo(root, join->rel, probe, build, extra->sjinfo, required,
									  &join->restrictions);
	return true;
}

/* Each process takes a share of one side and all of the other, which must not be returned alone. */
static void
add_parallel_path(PlannerInfo *root, const RangeJoin *join, JoinSide shared)
{
	Path *paths[SIDE_COUNT];

	if (join->sides[shared]->partial_pathlist == NIL ||
		(join->emits & (shared == BUILD_SIDE ? EMIT_ANY_PROBES : EMIT_ANY_BUILT)))
		return;
	paths[shared] = linitial(join->sides[shared]->partial_pathlist);
	paths[!shared] = get_cheapest_parallel_safe_total_inner(join->sides[!shared]->pathlist);
	if (paths[!shared] == NULL)
		return;

	RangeJoinPath *join_path = range_join_path_create(join, paths[BUILD_SIDE], paths[PROBE_SIDE]);
	Path *path = &join_path->path.path;

	path->parallel_workers = paths[shared]->parallel_workers;
	path->rows = clamp_row_est(join->rel->rows *
							   Min(1, paths[shared]->rows / Max(join->sides[shared]->rows, 1)));
	cost_range_join(root, join_path);
	allow_for_cheap_semi_joins(join_path);
	apply_forcing(path);
	add_partial_path(join->rel, path);
}

static void
add_paths(PlannerInfo *root, const RangeJoin *join, ParamPathInfo *parameters)
{
	RangeJoinPath *join_path =
		range_join_path_create(join, join->sides[BUILD_SIDE]->cheapest_total_path,
							   join->sides[PROBE_SIDE]->cheapest_total_path);
	Path *path = &join_path->path.path;

	path->param_info = parameters;
	path->rows = parameters ? parameters->ppi_rows : join->rel->rows;
	cost_range_join(root, join_path);
	if (!geomq_force_plans && index_would_win(root, join_path))
		return;
	allow_for_cheap_semi_joins(join_path);
	apply_forcing(path);
	add_path(join->rel, path);
	for (JoinSide side = 0; side < SIDE_COUNT && join->rel->consider_parallel && !parameters;
		 side++)
		add_parallel_path(root, join, side);
}

static void
consider_join(PlannerInfo *root, RelOptInfo *rel, RelOptInfo *outer, RelOptInfo *inner,
			  JoinType type, JoinPathExtraData *extra)
{
	if (next_join_hook)
		next_join_hook(root, rel, outer, inner, type, extra);
	if (!geomq_enable_join || emits_of_type(type) == 0 ||
		!has_more_than_equalities(extra->restrictlist) ||
		!can_be_scan_columns(outer->reltarget->exprs) ||
		!can_be_scan_columns(inner->reltarget->exprs))
		return;

	RangeJoin join = {.rel = rel,
					  .outputs = rel->reltarget->exprs,
					  .sides = {[BUILD_SIDE] = inner, [PROBE_SIDE] = outer},
					  .emits = emits_of_type(type),
					  .is_outer = IS_OUTER_JOIN(type),
					  .restrictions = extra->restrictlist};
	ParamPathInfo *parameters;

	if (!add_parameters(root, &join, extra, &parameters) || !range_join_recognise(root, &join))
		return;
	estimate_selectivity(root, &join);
	correct_row_estimate(&join);
	add_paths(root, &join, parameters);

	/* For the other types, the planner asks again with the sides exchanged. */
	if (!(join.emits & EMIT_PAIRS))
	{
		RangeJoin swapped = range_join_swap(&join);

		if (range_join_recognise(root, &swapped))
			add_paths(root, &swapped, parameters);
	}
}

void
join_init(void)
{
	RegisterCustomScanMethods(&join_plan_methods);
	next_join_hook = set_join_pathlist_hook;
	set_join_pathlist_hook = consider_join;
}
