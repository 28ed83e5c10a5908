#include "postgres.h"

#include "optimizer/restrictinfo.h"

#include "nodes/join/join.h"
#include "nodes/join/join_path.h"
#include "nodes/join/spelling.h"
#include "nodes/match/measures.h"

bool
range_join_recognise(PlannerInfo *root, RangeJoin *join)
{
	RelationSides sides = relation_sides(root, join->sides[BUILD_SIDE]->relids,
										 join->sides[PROBE_SIDE]->relids, NULL);
	List *on_pairs = NIL;
	List *on_result = NIL;
	ListCell *cell;

	foreach (cell, join->restrictions)
	{
		RestrictInfo *restriction = lfirst(cell);

		if (restriction->pseudoconstant)
			continue;
		if (join->is_outer && RINFO_IS_PUSHED_DOWN(restriction, join->rel->relids))
			on_result = lappend(on_result, restriction);
		else
			on_pairs = lappend(on_pairs, restriction);
	}
	join->clauses = clauses_in_order(root, on_pairs);
	join->result_clauses = clauses_in_order(root, on_result);
	join->conditions = conditions_recognise(&sides.test, join->clauses);
	join->spellings = spellings_of_outputs(
		join->outputs, list_concat_copy(join->sides[BUILD_SIDE]->reltarget->exprs,
										join->sides[PROBE_SIDE]->reltarget->exprs));
	return join->conditions.axis_count > 0 && spellings_agree(join->spellings);
}

RangeJoin
range_join_swap(const RangeJoin *join)
{
	RangeJoin swapped = *join;
	int shift = EMIT_UNMATCHED_BUILT / EMIT_UNMATCHED_PROBES;

	swapped.sides[BUILD_SIDE] = join->sides[PROBE_SIDE];
	swapped.sides[PROBE_SIDE] = join->sides[BUILD_SIDE];
	swapped.emits = (join->emits & EMIT_PAIRS) | (join->emits & EMIT_ANY_PROBES) * shift |
					(join->emits & EMIT_ANY_BUILT) / shift;
	return swapped;
}

RangeJoinPath *
range_join_path_create(const RangeJoin *join, Path *build, Path *probe)
{
	RangeJoinPath *path = palloc0(sizeof *path);

	custom_path_init(&path->path, &join_path_methods, join->rel, join->rel->reltarget,
					 list_make2(probe, build));
#if PG_VERSION_NUM >= 170000
	/* The planner puts a node above this one for the pseudoconstants among them. */
	path->path.custom_restrictinfo = join->restrictions;
#endif
	path->join = *join;
	return path;
}

static Plan *
create_join_plan(PlannerInfo *root, RelOptInfo *rel, CustomPath *path, List *targets, List *clauses,
				 List *children)
{
	const RangeJoin *join = &((RangeJoinPath *) path)->join;
	List *aggregates = ((RangeJoinPath *) path)->aggregates;
	List *columns = NIL;
	ListCell *cell;

	foreach (cell, path->custom_paths)
		columns = list_concat(columns, ((Path *) lfirst(cell))->pathtarget->exprs);

	List *spellings = list_concat_copy(join->spellings, columns);

	columns = in_one_spelling(columns, spellings);

	CustomScan *plan = custom_scan_create(&join_plan_methods, targets,
										  list_concat_copy(columns, aggregates), children);

	plan->scan.plan.qual = in_one_spelling(join->result_clauses, spellings);
	plan->custom_exprs =
		list_make2(in_one_spelling(join->clauses, spellings), aggregate_inputs(aggregates));
	plan->custom_private = list_make1(makeInteger(join->emits));
	return &plan->scan.plan;
}

const CustomPathMethods join_path_methods = {.CustomName = JOIN_NAME,
											 .PlanCustomPath = create_join_plan};
const CustomScanMethods join_plan_methods = {.CustomName = JOIN_NAME,
											 .CreateCustomScanState = join_create_state};
