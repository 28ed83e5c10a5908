#include "postgres.h"

#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "portability/instr_time.h"
#include "utils/memutils.h"

#include "nodes/batch/paged_file.h"
#include "nodes/lookup/lookup.h"
#include "nodes/match/explain.h"
#include "nodes/match/first_rows.h"
#include "nodes/match/planning.h"
#include "nodes/match/summaries.h"

/* A subquery that runs no more often than this never builds. */
#define FREE_EXECUTIONS 2

/* A search in a file takes about this long, so a plan that is faster is left alone. */
#define PAGED_SEARCH_MICROSECONDS 50

#define MICROSECONDS_TO_LIST_A_MATCH 0.003
#define MICROSECONDS_TO_READ_A_MATCH 0.04
#define PAGED_SLOWDOWN 10

typedef enum LookupStep
{
	STEP_START,
	STEP_OWN_PLAN,
	STEP_MATCHES,
	STEP_FIRST_ROWS,
	STEP_DONE
} LookupStep;

typedef struct KeptBatch
{
	const Batch *batch;
	const KeyBounds *bounds; /* NULL if it is the only one */
} KeptBatch;

typedef struct LookupState
{
	CustomScanState node;
	Matcher matcher;
	Summaries *summaries;
	FirstRows *first_rows;
	LookupStep step;

	PlanState *own_plan;
	bool own_plan_has_run;
	int64 executions; /* since the build side last changed */
	double microseconds;
	int64 executions_unbuilt; /* for EXPLAIN */

	bool has_read_build_side;
	bool is_built;
	double loss; /* the microseconds that the trees have taken beyond PostgreSQL's plan */
	MemoryContext kept_context;
	List *kept;
	PagedFile *file;

	int next_batch;
	const Batch *batch;
	const KeyedRow *copied_row;
	uint32 next_row;
	uint32 row_count;
} LookupState;

static void *
field_of(const CustomScanState *node, LookupField field)
{
	return list_nth(((const CustomScan *) node->ss.ps.plan)->custom_private, field);
}

static FirstRows *
create_first_rows(LookupState *lookup, List *values)
{
	const CustomScanState *node = &lookup->node;
	SortKey *keys = palloc(list_length(values) * sizeof(SortKey));

	for (int i = 0; i < list_length(values); i++)
		keys[i] = (SortKey){.value = list_nth(values, i),
							.sort_operator = list_nth_oid(field_of(node, LOOKUP_SORT_OPERATORS), i),
							.collation = exprCollation(list_nth(values, i)),
							.nulls_first = list_nth_int(field_of(node, LOOKUP_NULLS_FIRST), i)};
	return first_rows_create(&lookup->matcher, keys, list_length(values),
							 intVal(field_of(node, LOOKUP_LIMIT)));
}

static void
begin_lookup(CustomScanState *node, EState *estate, int flags)
{
	LookupState *lookup = (LookupState *) node;
	List *expressions = ((const CustomScan *) node->ss.ps.plan)->custom_exprs;
	List *aggregates = lsecond(expressions);
	List *sort_keys = lthird(expressions);
	Bitmapset *params = NULL;
	ListCell *cell;

	start_children(node, estate, flags);
	foreach (cell, (List *) field_of(node, LOOKUP_PARAMS))
		params = bms_add_member(params, lfirst_int(cell));
	matcher_init(&lookup->matcher, node,
				 &(MatcherSetup){.children[BUILD_SIDE] = lsecond(node->custom_ps),
								 .probe_params = params,
								 .clauses = linitial(expressions),
								 .summarised = sort_keys != NIL ? sort_keys : aggregates});
	lookup->own_plan = linitial(node->custom_ps);
	lookup->kept_context =
		AllocSetContextCreate(CurrentMemoryContext, "geomq kept batches", ALLOCSET_DEFAULT_SIZES);
	if (aggregates != NIL)
		lookup->summaries = summaries_create(&lookup->matcher, aggregates, false);
	if (sort_keys != NIL)
	{
		lookup->first_rows = create_first_rows(lookup, sort_keys);
		ExecSetTupleBound(intVal(field_of(node, LOOKUP_LIMIT)), lookup->own_plan);
	}
}

static void
forget_build(LookupState *lookup)
{
	if (lookup->file)
		paged_file_close(lookup->file);
	lookup->file = NULL;
	lookup->kept = NIL;
	lookup->is_built = false;
	lookup->loss = 0;
	MemoryContextReset(lookup->kept_context);
	matcher_forget(&lookup->matcher);
}

static void
keep_batch(LookupState *lookup)
{
	Matcher *matcher = &lookup->matcher;

	if (matcher->batch.rows.count == 0)
		return;
	batch_prepare(&matcher->batch);
	if (lookup->summaries)
		summaries_build(lookup->summaries);
	else if (lookup->first_rows)
		first_rows_build(lookup->first_rows, NULL);
	else
		batch_build_index(&matcher->batch, 0, NULL);
	matcher_note_batch(matcher);

	MemoryContext caller = MemoryContextSwitchTo(lookup->kept_context);
	KeptBatch *kept = palloc(sizeof *kept);

	*kept = (KeptBatch){.batch = &matcher->batch};
	if (matcher->spill)
	{
		if (lookup->file == NULL)
			lookup->file = paged_file_create(matcher->memory_plan.budget);
		kept->batch = paged_file_add(lookup->file, &matcher->batch,
									 !lookup->summaries || summaries_need_rows(lookup->summaries));
		kept->bounds = spill_batch_bounds(matcher->spill);
	}
	lookup->kept = lappend(lookup->kept, kept);
	MemoryContextSwitchTo(caller);
}

/* Ranks point into a batch's rows, which must then stay in memory.  Without room, it gives up. */
static void
build(LookupState *lookup)
{
	Matcher *matcher = &lookup->matcher;

	lookup->has_read_build_side = true;
	matcher->usage.builds++;
	while (matcher_fetch(matcher, BUILD_SIDE))
	{
		matcher_add_row(matcher);
		if (matcher->spill && matcher->layout.has_ranks)
		{
			forget_build(lookup);
			return;
		}
	}
	keep_batch(lookup);
	while (matcher->spill && spill_next_batch(matcher->spill, true))
		keep_batch(lookup);
	if (matcher->spill)
		matcher_release_batch(matcher);
	lookup->is_built = true;
}

static bool
is_time_to_build(const LookupState *lookup)
{
	const CustomScanState *node = &lookup->node;

	if (lookup->has_read_build_side)
		return false;
	return intVal(field_of(node, LOOKUP_PATIENCE)) == 0 ||
		   (lookup->executions >= FREE_EXECUTIONS &&
			lookup->microseconds >= intVal(field_of(node, LOOKUP_PATIENCE)) &&
			(intVal(field_of(node, LOOKUP_FITS_IN_MEMORY)) ||
			 lookup->microseconds > PAGED_SEARCH_MICROSECONDS * (double) lookup->executions));
}

/* The first execution is not timed, as there may be no other.  The second counts for both. */
static bool
fetch_from_own_plan(LookupState *lookup)
{
	TupleTableSlot *slot = lookup->matcher.slot;
	int count = intVal(field_of(&lookup->node, LOOKUP_OUTPUT_COUNT));
	int first = lookup->summaries ? slot->tts_nvalid - count : 0;
	instr_time start;
	instr_time end;

	if (lookup->executions == 1)
		return fetch_into_slot(lookup->own_plan, slot, first, count);
	INSTR_TIME_SET_CURRENT(start);

	bool found = fetch_into_slot(lookup->own_plan, slot, first, count);

	INSTR_TIME_SET_CURRENT(end);
	INSTR_TIME_SUBTRACT(end, start);
	lookup->microseconds += INSTR_TIME_GET_DOUBLE(end) * 1e6 * (lookup->executions == 2 ? 2 : 1);
	return found;
}

/* NULL after the last that the probe may have a match in. */
static const Batch *
next_batch(LookupState *lookup)
{
	const Matcher *matcher = &lookup->matcher;

	while (lookup->next_batch < list_length(lookup->kept))
	{
		const KeptBatch *kept = list_nth(lookup->kept, lookup->next_batch++);

		if (kept->bounds == NULL ||
			key_bounds_may_match(kept->bounds, &matcher->layout, &matcher->keys))
			return kept->batch;
	}
	return NULL;
}

/* Returns whether the slot has a row to return. */
static bool
start_search(LookupState *lookup)
{
	Matcher *matcher = &lookup->matcher;
	bool may_match = lookup->kept != NIL && matcher_read_keys(matcher, PROBE_SIDE);
	const Batch *batch;

	lookup->next_batch = may_match ? 0 : list_length(lookup->kept);
	if (may_match)
		matcher_apply_ranks(matcher);
	if (lookup->summaries)
	{
		summaries_begin(lookup->summaries);
		while ((batch = next_batch(lookup)) != NULL)
			summaries_add_matches(lookup->summaries, batch);
		summaries_store(lookup->summaries);
		lookup->step = STEP_DONE;
		return true;
	}
	lookup->batch = NULL;
	lookup->copied_row = NULL;
	lookup->step = lookup->first_rows ? STEP_FIRST_ROWS : STEP_MATCHES;
	if (lookup->first_rows)
	{
		first_rows_begin(lookup->first_rows);
		while ((batch = next_batch(lookup)) != NULL)
			first_rows_add(lookup->first_rows, batch, linitial(batch->indexes));
		lookup->row_count = first_rows_finish(lookup->first_rows);
		lookup->next_row = 0;
	}
	return false;
}

/* PostgreSQL's plan may have an index for a clause that is only a filter to the trees. */
static void
give_up_if_losing(LookupState *lookup)
{
	int patience = intVal(field_of(&lookup->node, LOOKUP_PATIENCE));

	if (patience == 0)
		return;
	if (lookup->loss > patience)
		forget_build(lookup);
	else
		lookup->loss -= lookup->microseconds / (double) lookup->executions;
}

static bool
start(LookupState *lookup)
{
	if (lookup->is_built)
		give_up_if_losing(lookup);
	if (is_time_to_build(lookup))
		build(lookup);
	if (lookup->is_built)
		return start_search(lookup);
	if (lookup->own_plan_has_run)
		restart_child(lookup->own_plan);
	lookup->own_plan_has_run = true;
	lookup->executions++;
	lookup->executions_unbuilt++;
	lookup->step = STEP_OWN_PLAN;
	return false;
}

static bool
next_match(LookupState *lookup)
{
	Matcher *matcher = &lookup->matcher;
	uint64 id;

	while (lookup->batch == NULL || !matches_next(matcher, &id))
	{
		if ((lookup->batch = next_batch(lookup)) == NULL)
		{
			lookup->step = STEP_DONE;
			return false;
		}
		matches_find(matcher, lookup->batch, intVal(field_of(&lookup->node, LOOKUP_LIMIT)));
		lookup->loss += (double) matcher->matches.ids.count * MICROSECONDS_TO_LIST_A_MATCH;
	}
	lookup->loss += MICROSECONDS_TO_READ_A_MATCH * (lookup->file ? PAGED_SLOWDOWN : 1);

	MemoryContext caller = matcher_enter_row(matcher);

	if (lookup->copied_row)
		pfree((void *) lookup->copied_row);

	const KeyedRow *row = batch_row(lookup->batch, id);

	lookup->copied_row = lookup->file ? row : NULL;
	MemoryContextSwitchTo(caller);
	row_unpack_columns(&matcher->formats[BUILD_SIDE], row);
	return matcher_accepts(matcher);
}

static TupleTableSlot *
next_row(CustomScanState *node)
{
	LookupState *lookup = (LookupState *) node;

	for (;;)
	{
		bool has_row = false;
		TupleTableSlot *result;

		CHECK_FOR_INTERRUPTS();
		switch (lookup->step)
		{
			case STEP_START:
				has_row = start(lookup);
				break;
			case STEP_OWN_PLAN:
				if (!(has_row = fetch_from_own_plan(lookup)))
					lookup->step = STEP_DONE;
				break;
			case STEP_MATCHES:
				has_row = next_match(lookup);
				break;
			case STEP_FIRST_ROWS:
				if ((has_row = lookup->next_row < lookup->row_count))
					first_rows_fetch(lookup->first_rows, lookup->next_row++);
				else
					lookup->step = STEP_DONE;
				break;
			case STEP_DONE:
				return NULL;
		}
		/* A column that is only grouped by is in the output, and must not point at a stale row. */
		if (lookup->summaries)
			matcher_set_nulls(&lookup->matcher, BUILD_SIDE);
		if (has_row && (result = project_scan_slot(&node->ss.ps)) != NULL)
			return result;
	}
}

static void
restart_lookup(CustomScanState *node)
{
	LookupState *lookup = (LookupState *) node;

	if (matcher_pass_params(&lookup->matcher))
	{
		if (lookup->has_read_build_side)
		{
			forget_build(lookup);
			restart_child(lookup->matcher.children[BUILD_SIDE]);
		}
		lookup->has_read_build_side = false;
		lookup->executions = 0;
		lookup->microseconds = 0;
	}
	lookup->step = STEP_START;
}

static void
end_lookup(CustomScanState *node)
{
	forget_build((LookupState *) node);
	end_children(node);
}

static void
explain_lookup(CustomScanState *node, List *ancestors, ExplainState *explain)
{
	const LookupState *lookup = (const LookupState *) node;

	explain_aggregates(&node->ss.ps, ancestors, explain);
	explain_expression("First By", lthird(((const CustomScan *) node->ss.ps.plan)->custom_exprs),
					   &node->ss.ps, ancestors, explain);
	explain_matcher(&lookup->matcher, ancestors, explain);
	if (explain->analyze)
		ExplainPropertyInteger("Loops Without Trees", NULL, lookup->executions_unbuilt, explain);
}

static const CustomExecMethods methods = {.CustomName = LOOKUP_NAME,
										  .BeginCustomScan = begin_lookup,
										  .ExecCustomScan = next_row,
										  .EndCustomScan = end_lookup,
										  .ReScanCustomScan = restart_lookup,
										  .ExplainCustomScan = explain_lookup};

Node *
lookup_create_state(CustomScan *plan)
{
	return custom_state_create(sizeof(LookupState), &methods);
}
