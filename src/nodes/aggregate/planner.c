#include "postgres.h"

#include "optimizer/optimizer.h"
#include "optimizer/planner.h"
#include "optimizer/tlist.h"

#include "nodes/aggregate/aggregate.h"
#include "nodes/aggregate/grouped_join.h"
#include "nodes/aggregate/relabel.h"
#include "nodes/aggregate/subquery.h"

static create_upper_paths_hook_type next_upper_hook;

static CustomPath *
find_among(List *paths, const CustomPathMethods *methods)
{
	CustomPath *found = NULL;
	ListCell *cell;

	foreach (cell, paths)
	{
		CustomPath *path = find_custom_path(lfirst(cell), methods);

		if (path && (found == NULL || path->path.total_cost < found->path.total_cost))
			found = path;
	}
	return found;
}

/* GROUPING() comes with the aggregates, and is refused there. */
static Grouping
read_grouping(PlannerInfo *root, RelOptInfo *rel, List *having)
{
	Grouping grouping = {.rel = rel, .having = having, .columns = create_empty_pathtarget()};
	List *others = list_copy(having);
	ListCell *cell;

	foreach (cell, rel->reltarget->exprs)
	{
		Index reference = get_pathtarget_sortgroupref(rel->reltarget, foreach_current_index(cell));

		if (reference && get_sortgroupref_clause_noerr(reference, root->parse->groupClause))
			add_column_to_pathtarget(grouping.columns, lfirst(cell), reference);
		else
			others = lappend(others, lfirst(cell));
	}
	foreach (cell,
			 pull_var_clause((Node *) others, PVC_INCLUDE_AGGREGATES | PVC_INCLUDE_PLACEHOLDERS |
												  PVC_RECURSE_WINDOWFUNCS))
		if (IsA(lfirst(cell), Var) || IsA(lfirst(cell), PlaceHolderVar))
			add_new_column_to_pathtarget(grouping.columns, lfirst(cell));
		else
			grouping.aggregates = list_append_unique(grouping.aggregates, lfirst(cell));
	return grouping;
}

static void
consider_aggregates(PlannerInfo *root, UpperRelationKind stage, RelOptInfo *input,
					RelOptInfo *output, void *extra)
{
	const Query *query = root->parse;

	if (next_upper_hook)
		next_upper_hook(root, stage, input, output, extra);
	if (!geomq_enable_aggregate || stage != UPPERREL_GROUP_AGG || !query->hasAggs ||
		query->groupingSets != NIL || query->hasTargetSRFs ||
		output->reloptkind != RELOPT_UPPER_REL)
		return;

	CustomPath *rows =
		find_among(input->pathlist, IS_JOIN_REL(input) ? &join_path_methods : &lookup_path_methods);

	if (rows == NULL || rows->path.param_info)
		return;

	Grouping grouping =
		read_grouping(root, output, (List *) ((GroupPathExtraData *) extra)->havingQual);

	if (IS_JOIN_REL(input))
		add_grouped_join_paths(root, &grouping, &((RangeJoinPath *) rows)->join);
	else
		add_summarised_lookup(root, grouping, (LookupPath *) rows);
}

void
aggregate_init(void)
{
	relabel_init();
	next_upper_hook = create_upper_paths_hook;
	create_upper_paths_hook = consider_aggregates;
}
