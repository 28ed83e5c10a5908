#include "postgres.h"

#include "access/genam.h"
#include "access/tableam.h"
#include "commands/explain.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "pgstat.h"
#include "storage/predicate.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/ruleutils.h"

#if PG_VERSION_NUM >= 180000
#include "commands/explain_format.h"
#include "commands/explain_state.h"
#endif

#include "am/count_exec.h"
#include "am/search.h"
#include "am/visibility.h"
#include "core/base/sort.h"

typedef struct MatchScan
{
	CustomScanState node;
	Relation index;
	ScanKey keys;
	int key_count;
	List *arguments;
	ExprState *conditions;

	/* Made when the first row has to be looked at. */
	IndexFetchTableData *fetch;
	TupleTableSlot *row;
	uint64 heap_fetches;

	/* After the search, "counted" are sure, and the ids from "next" on are yet to be looked at. */
	bool has_searched;
	Matches matches;
	size_t next;
	VisibilityMap map;
} MatchScan;

static List *
planned_expressions(const CustomScanState *node, int which)
{
	return list_nth(((CustomScan *) node->ss.ps.plan)->custom_exprs, which);
}

static void
begin_match_scan(CustomScanState *node, EState *estate, int flags)
{
	MatchScan *scan = (MatchScan *) node;
	const CustomScan *plan = (CustomScan *) node->ss.ps.plan;

	if (flags & EXEC_FLAG_EXPLAIN_ONLY)
		return;
	scan->index = index_open(linitial_oid(linitial(plan->custom_private)),
							 exec_rt_fetch(plan->scan.scanrelid, estate)->rellockmode);
	scan->key_count = list_length(plan->custom_private) - 1;
	scan->keys = palloc0(scan->key_count * sizeof(ScanKeyData));
	for (int i = 0; i < scan->key_count; i++)
	{
		const List *key = list_nth(plan->custom_private, i + 1);

		scan->keys[i].sk_attno = (AttrNumber) list_nth_oid(key, KEY_COLUMN);
		scan->keys[i].sk_flags = (int) list_nth_oid(key, KEY_FLAGS);
		scan->keys[i].sk_strategy = list_nth_oid(key, KEY_STRATEGY);
		scan->keys[i].sk_subtype = list_nth_oid(key, KEY_SUBTYPE);
	}
	scan->arguments = ExecInitExprList(planned_expressions(node, MATCH_ARGUMENTS), &node->ss.ps);

	/* The conditions see the table's own kind of slot. */
	node->ss.ps.scanopsfixed = false;
	scan->conditions = ExecInitQual(planned_expressions(node, MATCH_CONDITIONS), &node->ss.ps);
	scan->map.table = node->ss.ss_currentRelation;

	/* Or WHERE CURRENT OF would look for a row's place in the scan slot. */
	node->ss.ss_currentRelation = NULL;
	matches_init(&scan->matches);
}

static void
evaluate_arguments(MatchScan *scan)
{
	ScanKey key = scan->keys;
	ListCell *cell;

	foreach (cell, scan->arguments)
	{
		bool is_null;

		while (key->sk_flags & (SK_SEARCHNULL | SK_SEARCHNOTNULL))
			key++;
		key->sk_argument = ExecEvalExpr(lfirst(cell), scan->node.ss.ps.ps_ExprContext, &is_null);
		key->sk_flags = is_null ? SK_ISNULL : 0;
		key++;
	}
}

static bool
part_is_all_visible(void *map, const StoredPart *part, bool is_exact)
{
	return is_exact && blocks_are_all_visible(map, part->least_block, part->greatest_block);
}

static void
count_visible_ids(Matches *matches)
{
	IdList *ids = &matches->ids;
	VisibilityMap *map = matches->argument;
	uint64 *low = ids->low;
	size_t count = ids->count;
	size_t kept = matches->drained;

	for (size_t i = kept; i < count; i++)
	{
		/* An id that is marked for a recheck lies beyond any page of the map. */
		while (i < count && map_page_says_all_visible(map, low[i] / MaxOffsetNumber))
			i++;
		if (i < count && ((low[i] & ID_RECHECK) || !block_is_all_visible(map, id_block(low[i]))))
			low[kept++] = low[i];
	}
	matches->counted += count - kept;
	ids->count = matches->drained = kept;
}

/*
 * VACUUM drops a dead row's entry before it marks the row's page all-visible.  So
 * if no entry was dropped between the reading of the index and that of the map,
 * none of those counted is dead.  Otherwise the map is not used.
 */
static void
find_matches(MatchScan *scan)
{
	Matches *matches = &scan->matches;
	Snapshot snapshot = scan->node.ss.ps.state->es_snapshot;
	ExprContext *context = scan->node.ss.ps.ps_ExprContext;
	MemoryContext caller = MemoryContextSwitchTo(context->ecxt_per_tuple_memory);

	evaluate_arguments(scan);
	PredicateLockRelation(scan->index, snapshot);
	PredicateLockRelation(scan->map.table, snapshot);
	matches->may_count = part_is_all_visible;
	matches->drain = count_visible_ids;
	matches->argument = &scan->map;
	search_index(scan->index, scan->keys, scan->key_count, matches);
	if (matches->counted > 0 && has_removed_since(scan->index, matches->removals))
	{
		elog(DEBUG1, "a count on index \"%s\" starts again", RelationGetRelationName(scan->index));
		matches->may_count = NULL;
		matches->drain = NULL;
		search_index(scan->index, scan->keys, scan->key_count, matches);
	}
	pgstat_count_index_scan(scan->index);
	pgstat_count_index_tuples(scan->index, matches->counted + matches->ids.count);
	MemoryContextSwitchTo(caller);
	ResetExprContext(context);
	scan->has_searched = true;
	scan->next = 0;
}

static bool
next_id_is_match(MatchScan *scan)
{
	PlanState *state = &scan->node.ss.ps;
	uint64 id = scan->matches.ids.low[scan->next++];
	ItemPointerData tid = id_to_tid(id);
	bool has_more_versions = false;

	CHECK_FOR_INTERRUPTS();
	if (unlikely(scan->fetch == NULL))
	{
		MemoryContext caller = MemoryContextSwitchTo(state->state->es_query_cxt);

		scan->fetch = table_index_fetch_begin(scan->map.table);
		scan->row = table_slot_create(scan->map.table, &state->state->es_tupleTable);
		MemoryContextSwitchTo(caller);
	}
	scan->heap_fetches++;
	if (!table_index_fetch_tuple(scan->fetch, &tid, state->state->es_snapshot, scan->row,
								 &has_more_versions, NULL))
		return false;
	pgstat_count_heap_fetch(scan->index);
	if (!(id & ID_RECHECK))
		return true;
	state->ps_ExprContext->ecxt_scantuple = scan->row;
	if (ExecQualAndReset(scan->conditions, state->ps_ExprContext))
		return true;
	InstrCountFiltered2(state, 1);
	return false;
}

static TupleTableSlot *
project(CustomScanState *node, TupleTableSlot *row)
{
	ResetExprContext(node->ss.ps.ps_ExprContext);
	node->ss.ps.ps_ExprContext->ecxt_scantuple = row;
	return node->ss.ps.ps_ProjInfo ? ExecProject(node->ss.ps.ps_ProjInfo) : row;
}

/* A column can be asked for only by a join condition that the scan has enforced. */
static TupleTableSlot *
next_match(CustomScanState *node)
{
	MatchScan *scan = (MatchScan *) node;
	bool is_found = false;

	CHECK_FOR_INTERRUPTS();
	if (!scan->has_searched)
		find_matches(scan);
	if (scan->matches.counted > 0)
	{
		scan->matches.counted--;
		is_found = true;
	}
	while (!is_found && scan->next < scan->matches.ids.count)
		is_found = next_id_is_match(scan);
	return is_found ? project(node, ExecStoreAllNullTuple(node->ss.ss_ScanTupleSlot)) : NULL;
}

/* Ends the scan, and returns how many more rows it had. */
static uint64
count_remaining_matches(MatchScan *scan)
{
	IdList *ids = &scan->matches.ids;
	Instrumentation *instrument = scan->node.ss.ps.instrument;
	uint64 count = scan->matches.counted;

	if (!scan->has_searched)
		return 0;
	if (instrument)
		InstrStartNode(instrument);
	sort_words(ids->low + scan->next, ids->count - scan->next, NULL);
	while (scan->next < ids->count)
		count += next_id_is_match(scan);
	scan->matches.counted = 0;
	if (instrument)
		InstrStopNode(instrument, (double) count);
	return count;
}

static void
restart_match_scan(CustomScanState *node)
{
	((MatchScan *) node)->has_searched = false;
}

static void
end_match_scan(CustomScanState *node)
{
	MatchScan *scan = (MatchScan *) node;

	visibility_release(&scan->map);
	if (scan->fetch)
		table_index_fetch_end(scan->fetch);
	if (scan->index)
		index_close(scan->index, NoLock);
}

static void
explain_match_scan(CustomScanState *node, List *ancestors, ExplainState *explain)
{
	const CustomScan *plan = (CustomScan *) node->ss.ps.plan;
	List *conditions = planned_expressions(node, MATCH_CONDITIONS);
	List *context = set_deparse_context_plan(explain->deparse_cxt, node->ss.ps.plan, ancestors);

	ExplainPropertyText("Index Name", get_rel_name(linitial_oid(linitial(plan->custom_private))),
						explain);
	if (conditions != NIL)
		ExplainPropertyText("Index Cond",
							deparse_expression((Node *) make_ands_explicit(conditions), context,
											   explain->verbose, false),
							explain);
	if (!explain->analyze)
		return;
	ExplainPropertyUInteger("Heap Fetches", NULL, ((MatchScan *) node)->heap_fetches, explain);
	if (node->ss.ps.instrument->nfiltered2 > 0)
		ExplainPropertyFloat("Rows Removed by Index Recheck", NULL,
							 node->ss.ps.instrument->nfiltered2, 0, explain);
}

static const CustomExecMethods match_scan_methods = {.CustomName = MATCH_SCAN_NAME,
													 .BeginCustomScan = begin_match_scan,
													 .ExecCustomScan = next_match,
													 .EndCustomScan = end_match_scan,
													 .ReScanCustomScan = restart_match_scan,
													 .ExplainCustomScan = explain_match_scan};

Node *
match_scan_create_state(CustomScan *plan)
{
	MatchScan *scan = palloc0(sizeof *scan);

	NodeSetTag(scan, T_CustomScanState);
	scan->node.methods = &match_scan_methods;
	return (Node *) scan;
}

typedef struct Count
{
	CustomScanState node;
	bool is_done;
} Count;

static void
begin_count(CustomScanState *node, EState *estate, int flags)
{
	Plan *input = linitial(((CustomScan *) node->ss.ps.plan)->custom_plans);

	node->custom_ps = list_make1(ExecInitNode(input, estate, flags & ~EXEC_FLAG_REWIND));
}

/* The match scan that the input is in the middle of, if any. */
static MatchScan *
current_match_scan(PlanState *input)
{
	if (IsA(input, AppendState))
	{
		const AppendState *append = (AppendState *) input;

		if (append->as_whichplan < 0 || append->as_whichplan >= append->as_nplans)
			return NULL;
		input = append->appendplans[append->as_whichplan];
	}
	return IsA(input, CustomScanState) && input->chgParam == NULL &&
				   ((CustomScanState *) input)->methods == &match_scan_methods
			   ? (MatchScan *) input
			   : NULL;
}

static TupleTableSlot *
count_rows(CustomScanState *node)
{
	PlanState *input = linitial(node->custom_ps);
	TupleTableSlot *slot = node->ss.ss_ScanTupleSlot;
	uint64 count = 0;

	if (((Count *) node)->is_done)
		return NULL;
	((Count *) node)->is_done = true;
	for (const TupleTableSlot *row; row = ExecProcNode(input), !TupIsNull(row);)
	{
		MatchScan *scan = current_match_scan(input);

		count += 1 + (scan ? count_remaining_matches(scan) : 0);
	}

	ExecClearTuple(slot);
	for (int i = 0; i < slot->tts_tupleDescriptor->natts; i++)
	{
		slot->tts_values[i] = Int64GetDatum((int64) count);
		slot->tts_isnull[i] = false;
	}
	return project(node, ExecStoreVirtualTuple(slot));
}

static void
restart_count(CustomScanState *node)
{
	PlanState *input = linitial(node->custom_ps);

	((Count *) node)->is_done = false;
	if (node->ss.ps.chgParam)
		UpdateChangedParamSet(input, node->ss.ps.chgParam);
	if (input->chgParam == NULL)
		ExecReScan(input);
}

static void
end_count(CustomScanState *node)
{
	ExecEndNode(linitial(node->custom_ps));
}

static const CustomExecMethods count_methods = {.CustomName = COUNT_NAME,
												.BeginCustomScan = begin_count,
												.ExecCustomScan = count_rows,
												.EndCustomScan = end_count,
												.ReScanCustomScan = restart_count};

Node *
count_create_state(CustomScan *plan)
{
	Count *count = palloc0(sizeof *count);

	NodeSetTag(count, T_CustomScanState);
	count->node.methods = &count_methods;
	return (Node *) count;
}
