#include "postgres.h"

#include "access/xact.h"
#include "executor/executor.h"
#include "optimizer/planner.h"

#include "named/catalog/catalog_cache.h"
#include "named/ddl/hooks.h"
#include "named/ddl/trigger_toggle.h"
#include "named/write/truncate_state.h"
#include "named/read/resolver.h"
#include "named/read/snapshot_parts.h"
#include "named/write/autocompact.h"
#include "named/write/change_log.h"
#include "pg/functions/query_call.h"
#include "named/read/early_locks.h"

static create_upper_paths_hook_type next_upper_paths;
static ExecutorStart_hook_type next_executor_start;

/* A session's first query loads the library while it is being planned, too late for planner_hook.
 */
static void
on_upper_paths(PlannerInfo *root, UpperRelationKind stage, RelOptInfo *input, RelOptInfo *output,
			   void *extra)
{
	if (next_upper_paths)
		next_upper_paths(root, stage, input, output, extra);
	if (stage == UPPERREL_FINAL)
		lock_planned_indexes(root);
}

static void
on_executor_start(QueryDesc *query, int flags)
{
	/* The query may go parallel, and workers see only what is in the store. */
	log_flush();
	keep_late_locks_in_leader(query);
	(next_executor_start ? next_executor_start : standard_ExecutorStart)(query, flags);
}

static void
on_transaction_event(XactEvent event, void *argument)
{
	if (event == XACT_EVENT_PRE_COMMIT || event == XACT_EVENT_PRE_PREPARE)
	{
		log_close();
		fold_before_commit(event == XACT_EVENT_PRE_PREPARE);
	}
	else if (event != XACT_EVENT_PARALLEL_PRE_COMMIT)
	{
		log_end_transaction();
		fold_end_transaction();
		toggle_forget();
		truncation_abandon(TopSubTransactionId);
		snapshot_parts_end_transaction();
		catalog_cache_end_transaction();
	}
}

static void
on_subtransaction_event(SubXactEvent event, SubTransactionId self, SubTransactionId parent,
						void *argument)
{
	if (event == SUBXACT_EVENT_COMMIT_SUB)
		log_commit_subtransaction();
	else if (event == SUBXACT_EVENT_ABORT_SUB)
	{
		log_abort_subtransaction();
		truncation_abandon(self);
		snapshot_parts_abort_subtransaction();
	}
}

void
named_init(void)
{
	name_resolver = resolve_name;
	log_observer = snapshot_parts_note_write;
	next_upper_paths = create_upper_paths_hook;
	create_upper_paths_hook = on_upper_paths;
	next_executor_start = ExecutorStart_hook;
	ExecutorStart_hook = on_executor_start;
	catalog_cache_init();
	RegisterXactCallback(on_transaction_event, NULL);
	RegisterSubXactCallback(on_subtransaction_event, NULL);
}
