#include "postgres.h"

#include "optimizer/optimizer.h"

#include "nodes/lookup/lookup.h"
#include "nodes/lookup/lookup_path.h"
#include "nodes/match/measures.h"

#define NANOSECONDS_TO_SCAN 120
#define NANOSECONDS_TO_BUILD_AN_AXIS 120

static bool
reads_whole_table(const Path *path)
{
	if (IsA(path, SortPath))
		return reads_whole_table(((const SortPath *) path)->subpath);
	if (IsA(path, AggPath))
		return reads_whole_table(((const AggPath *) path)->subpath);
	return IsA(path, Path);
}

LookupPath *
lookup_path_create(const Correlation *correlation, Path *own)
{
	LookupPath *lookup = palloc0(sizeof *lookup);
	Path *path = &lookup->path.path;

	custom_path_init(&lookup->path, &lookup_path_methods, own->parent, own->pathtarget,
					 list_make2(own, correlation->scan));
	path->rows = own->rows;
	path->startup_cost = own->startup_cost;
	path->total_cost = own->total_cost;
	path->pathkeys = own->pathkeys;
#if PG_VERSION_NUM >= 180000
	path->disabled_nodes = own->disabled_nodes;
#endif
	apply_forcing(path);
	lookup->correlation = correlation;
	return lookup;
}

/* Where PostgreSQL's plan is a scan, the build's own scan takes the place of one execution. */
static int
patience_of(const LookupPath *lookup)
{
	const Path *scan = lookup->correlation->scan;
	int axes = lookup->correlation->conditions.axis_count;
	double nanoseconds = scan->rows * axes * axes * NANOSECONDS_TO_BUILD_AN_AXIS;

	if (geomq_force_plans)
		return 0;
	if (!reads_whole_table(linitial(lookup->path.custom_paths)))
		nanoseconds += scan->parent->tuples * NANOSECONDS_TO_SCAN;
	return (int) Min(100 + nanoseconds / 1000, PG_INT32_MAX);
}

static List *
private_fields(const LookupPath *lookup)
{
	const Correlation *correlation = lookup->correlation;
	const Path *own = linitial(lookup->path.custom_paths);
	List *params = NIL;
	List *sort_operators = NIL;
	List *nulls_first = NIL;
	ListCell *cell;

	for (int param = -1; (param = bms_next_member(correlation->sides.probe_params, param)) >= 0;)
		params = lappend_int(params, param);
	foreach (cell, lookup->sort_clauses)
	{
		sort_operators = lappend_oid(sort_operators, lfirst_node(SortGroupClause, cell)->sortop);
		nulls_first = lappend_int(nulls_first, lfirst_node(SortGroupClause, cell)->nulls_first);
	}
	return list_concat(
		list_make4(params, makeInteger(patience_of(lookup)),
				   makeInteger(is_expected_to_fit(correlation->scan, &correlation->conditions)),
				   makeInteger(list_length(own->pathtarget->exprs))),
		list_make3(makeInteger(lookup->limit), sort_operators, nulls_first));
}

static Plan *
create_lookup_plan(PlannerInfo *root, RelOptInfo *rel, CustomPath *path, List *targets,
				   List *clauses, List *children)
{
	const LookupPath *lookup = (const LookupPath *) path;
	const Correlation *correlation = lookup->correlation;
	CustomScan *plan = custom_scan_create(
		&lookup_plan_methods, targets,
		list_concat_copy(correlation->scan->pathtarget->exprs, lookup->aggregates), children);

	plan->scan.plan.qual = lookup->having;
	plan->custom_exprs =
		list_make3(correlation->clauses, aggregate_inputs(lookup->aggregates),
				   get_sortgrouplist_exprs(lookup->sort_clauses, root->processed_tlist));
	plan->custom_private = private_fields(lookup);
	return &plan->scan.plan;
}

const CustomPathMethods lookup_path_methods = {.CustomName = LOOKUP_NAME,
											   .PlanCustomPath = create_lookup_plan};
const CustomScanMethods lookup_plan_methods = {.CustomName = LOOKUP_NAME,
											   .CreateCustomScanState = lookup_create_state};
