/*
 * The hooks that see the paths of each relation and each join.  The support
 * function has loaded the library by the time a query that calls geomq gets
 * this far.
 */
#include "postgres.h"

#include "optimizer/paths.h"

#include "nodes/id_scan/id_scan.h"
#include "planner/lateral.h"
#include "planner_hooks.h"

static set_rel_pathlist_hook_type next_scan_hook;
static set_join_pathlist_hook_type next_join_hook;

static void
adjust_scan_paths(PlannerInfo *root, RelOptInfo *rel, Index position, RangeTblEntry *entry)
{
	if (next_scan_hook)
		next_scan_hook(root, rel, position, entry);
	lateral_adjust_scan(root, rel, entry);
	if (entry->rtekind == RTE_FUNCTION)
		id_scan_replace_path(root, rel, entry);
}

static void
adjust_join_paths(PlannerInfo *root, RelOptInfo *join, RelOptInfo *outer, RelOptInfo *inner,
				  JoinType type, JoinPathExtraData *extra)
{
	if (next_join_hook)
		next_join_hook(root, join, outer, inner, type, extra);
	lateral_adjust_join(root, join, outer, inner, type, extra);
}

void
planner_hooks_init(void)
{
	id_scan_init();
	next_scan_hook = set_rel_pathlist_hook;
	set_rel_pathlist_hook = adjust_scan_paths;
	next_join_hook = set_join_pathlist_hook;
	set_join_pathlist_hook = adjust_join_paths;
}
