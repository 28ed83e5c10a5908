#include "postgres.h"

#include "nodes/makefuncs.h"
#include "utils/ruleutils.h"

#include "nodes/match/explain.h"

void
explain_expression(const char *label, void *expression, const PlanState *node, List *ancestors,
				   ExplainState *explain)
{
	if (expression == NULL)
		return;

	List *context = set_deparse_context_plan(explain->deparse_cxt, node->plan, ancestors);

	ExplainPropertyText(label, deparse_expression(expression, context, true, false), explain);
}

void
explain_aggregates(const PlanState *node, List *ancestors, ExplainState *explain)
{
	List *aggregates = NIL;
	ListCell *cell;

	foreach (cell, ((const CustomScan *) node->plan)->custom_scan_tlist)
		if (IsA(lfirst_node(TargetEntry, cell)->expr, Aggref))
			aggregates = lappend(aggregates, lfirst_node(TargetEntry, cell)->expr);
	explain_expression("Aggregates", aggregates, node, ancestors, explain);
}

static void
explain_clauses(const char *label, List *clauses, const Matcher *matcher, List *ancestors,
				ExplainState *explain)
{
	explain_expression(label, clauses != NIL ? make_ands_explicit(clauses) : NULL, matcher->node,
					   ancestors, explain);
}

static void
explain_usage(const Matcher *matcher, ExplainState *explain)
{
	const MatcherUsage *usage = &matcher->usage;
	uint64 disk_bytes =
		Max(usage->disk_bytes, matcher->spill ? spill_bytes_written(matcher->spill) : 0);

	ExplainPropertyText("Structure", usage->structure ? usage->structure : "none", explain);
	if (usage->structure == NULL)
		return;
	ExplainPropertyInteger("Builds", NULL, (int64) usage->builds, explain);
	ExplainPropertyInteger("Batches", NULL, (int64) usage->batches, explain);
	ExplainPropertyInteger("Memory Usage", "kB", (int64) (usage->peak_memory + 1023) / 1024,
						   explain);
	if (disk_bytes > 0)
		ExplainPropertyInteger("Disk Usage", "kB", (int64) (disk_bytes + 1023) / 1024, explain);
}

void
explain_matcher(const Matcher *matcher, List *ancestors, ExplainState *explain)
{
	const Conditions *conditions = &matcher->conditions;
	const Instrumentation *counts = explain->analyze ? matcher->node->instrument : NULL;
	double loops = counts ? Max(counts->nloops, 1) : 1;

	explain_clauses(
		"Row Filter",
		list_concat_copy(conditions->guards[PROBE_SIDE], conditions->guards[BUILD_SIDE]), matcher,
		ancestors, explain);
	explain_clauses("Tree Cond", conditions->tree_clauses, matcher, ancestors, explain);
	explain_clauses("Recheck Cond", conditions->rechecks, matcher, ancestors, explain);
	if (counts && conditions->rechecks != NIL)
		ExplainPropertyFloat("Rows Removed by Recheck", NULL, counts->nfiltered2 / loops, 0,
							 explain);
	explain_clauses("Match Filter", conditions->filters, matcher, ancestors, explain);
	if (counts && conditions->filters != NIL)
		ExplainPropertyFloat("Rows Removed by Match Filter", NULL, matcher->usage.filtered / loops,
							 0, explain);
	if (counts)
		explain_usage(matcher, explain);
}
