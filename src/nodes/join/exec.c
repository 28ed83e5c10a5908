/*
 * Runs the join, as a state machine that can stop at any row.
 *
 * If the build side spills, the first batch has as many partitions as fit, or none.  It takes
 * the probes from their plan, and passes each on to the next partition that may have a match.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "nodes/join/join.h"
#include "nodes/match/explain.h"
#include "nodes/match/planning.h"
#include "nodes/match/summaries.h"

typedef enum JoinStep
{
	STEP_START,
	STEP_READ_BUILD_SIDE,
	STEP_NEXT_PROBE,
	STEP_NEXT_MATCH,
	STEP_SUMMARISE,
	STEP_END_PROBE,
	STEP_NEXT_BUILT_ROW,
	STEP_NEXT_BATCH,
	STEP_DONE
} JoinStep;

typedef struct RangeJoinState
{
	CustomScanState node;
	Matcher matcher;
	Summaries *summaries; /* if the pairs are only aggregated */
	int emits;
	JoinStep step;

	bool has_read_build_side; /* since that plan last started */
	bool can_keep_build;      /* on a rescan */
	bool has_trees;
	size_t next_built_row;

	bool has_probe_waiting; /* in the slot */
	bool reads_probes_from_plan;
	KeyedRow *spilled_probe;
	RowBuffer probe_buffer;
	bool probe_may_match;
	bool probe_is_matched;
} RangeJoinState;

static void
begin_join(CustomScanState *node, EState *estate, int flags)
{
	RangeJoinState *join = (RangeJoinState *) node;
	const CustomScan *plan = (const CustomScan *) node->ss.ps.plan;
	List *aggregates = lsecond(plan->custom_exprs);

	start_children(node, estate, flags);
	join->emits = intVal(linitial(plan->custom_private));
	join->probe_buffer = row_buffer_create(BLCKSZ);
	matcher_init(
		&join->matcher, node,
		&(MatcherSetup){
			.children =
				{[PROBE_SIDE] = linitial(node->custom_ps), [BUILD_SIDE] = lsecond(node->custom_ps)},
			.clauses = linitial(plan->custom_exprs),
			.summarised = aggregates});
	if (aggregates != NIL)
		join->summaries = summaries_create(&join->matcher, aggregates, true);
}

static void
build_trees(RangeJoinState *join)
{
	Batch *batch = &join->matcher.batch;

	batch_prepare(batch);
	join->has_trees = batch->rows.count > 0;
	if (!join->has_trees)
		return;
	if (join->summaries)
		summaries_build(join->summaries);
	else
		batch_build_index(batch, 0, NULL);
	matcher_note_batch(&join->matcher);
}

/* An empty probe side spares the build, unless the built rows are wanted anyway. */
static JoinStep
start(RangeJoinState *join)
{
	join->reads_probes_from_plan = true;
	join->has_probe_waiting = false;
	if (join->can_keep_build)
		return STEP_NEXT_PROBE;
	if (!(join->emits & EMIT_UNMATCHED_BUILT))
	{
		if (!matcher_fetch(&join->matcher, PROBE_SIDE))
			return STEP_DONE;
		join->has_probe_waiting = true;
	}
	join->has_read_build_side = true;
	join->matcher.usage.builds++;
	return STEP_READ_BUILD_SIDE;
}

/* Returns true for a row that has no keys and is to be returned at once. */
static bool
read_build_side(RangeJoinState *join)
{
	Matcher *matcher = &join->matcher;

	while (matcher_fetch(matcher, BUILD_SIDE))
		if (!matcher_add_row(matcher) && (join->emits & EMIT_UNMATCHED_BUILT))
		{
			matcher_set_nulls(matcher, PROBE_SIDE);
			return true;
		}
	build_trees(join);
	if (matcher->spill && !join->summaries && !matcher->layout.has_ranks)
	{
		matcher_keep_partitions(matcher);
		join->has_trees = matcher->batch.rows.count > 0;
	}
	join->can_keep_build = matcher->spill == NULL && !(join->emits & EMIT_ANY_BUILT);
	join->step = join->has_trees || matcher->spill || (join->emits & EMIT_UNMATCHED_PROBES)
					 ? STEP_NEXT_PROBE
					 : STEP_DONE;
	return false;
}

static bool
fetch_probe(RangeJoinState *join)
{
	Matcher *matcher = &join->matcher;

	if (join->reads_probes_from_plan)
	{
		if (!join->has_probe_waiting && !matcher_fetch(matcher, PROBE_SIDE))
			return false;
		join->has_probe_waiting = join->probe_is_matched = false;
		join->spilled_probe = NULL;
		join->probe_may_match =
			(join->has_trees || matcher->spill) && matcher_read_keys(matcher, PROBE_SIDE);
		return true;
	}
	if ((join->spilled_probe = spill_next_probe(matcher->spill)) == NULL)
		return false;

	MemoryContext caller = matcher_begin_row(matcher);

	row_unpack_keys(&matcher->formats[PROBE_SIDE], join->spilled_probe, &matcher->keys);
	row_unpack_columns(&matcher->formats[PROBE_SIDE], join->spilled_probe);
	MemoryContextSwitchTo(caller);
	join->probe_may_match = true;
	join->probe_is_matched = join->spilled_probe->is_matched;
	return true;
}

static JoinStep
next_probe(RangeJoinState *join)
{
	Matcher *matcher = &join->matcher;

	if (!fetch_probe(join))
	{
		join->next_built_row = 0;
		return join->emits & EMIT_UNMATCHED_BUILT ? STEP_NEXT_BUILT_ROW : STEP_NEXT_BATCH;
	}
	if (!join->probe_may_match || !join->has_trees)
		return STEP_END_PROBE;
	matcher_apply_ranks(matcher);
	if (join->summaries)
		return STEP_SUMMARISE;
	matches_find(matcher, &matcher->batch,
				 join->emits & (EMIT_PAIRS | EMIT_ANY_BUILT) ? ALL_MATCHES : 1);
	return STEP_NEXT_MATCH;
}

/* Returns whether the slot has a row to return. */
static inline bool
next_match(RangeJoinState *join)
{
	Matcher *matcher = &join->matcher;
	uint64 id;

	while (matches_next(matcher, &id))
	{
		KeyedRow *row = (KeyedRow *) (matcher->batch.rows.bytes + id);

		CHECK_FOR_INTERRUPTS();
		if (!(join->emits & EMIT_PAIRS) && row->is_matched)
			continue;
		row_unpack_columns(&matcher->formats[BUILD_SIDE], row);
		if (!matcher_accepts(matcher))
			continue;
		join->probe_is_matched = true;
		if (join->emits & EMIT_ANY_BUILT)
			row->is_matched = true;
		/* Even a semi join returns a pair: the plan above may read the row that matched. */
		if (join->emits & (EMIT_PAIRS | EMIT_MATCHED_BUILT))
			return true;
		if (join->emits & EMIT_ANY_PROBES)
		{
			join->step = STEP_NEXT_PROBE;
			return join->emits & EMIT_MATCHED_PROBES;
		}
	}
	join->step = STEP_END_PROBE;
	return false;
}

/* A probe gives a row for each batch with matches, and the node above adds those up. */
static bool
summarise(RangeJoinState *join)
{
	summaries_begin(join->summaries);
	summaries_add_matches(join->summaries, &join->matcher.batch);
	join->step = STEP_END_PROBE;
	if (!summaries_have_matches(join->summaries))
		return false;
	summaries_store(join->summaries);
	return join->probe_is_matched = true;
}

static bool
pass_probe_on(RangeJoinState *join)
{
	Matcher *matcher = &join->matcher;
	MemoryContext caller = matcher_enter_row(matcher);
	const RowFormat *format = &matcher->formats[PROBE_SIDE];
	KeyedRow *probe = join->spilled_probe;

	if (probe && matcher->layout.has_ranks)
		row_unpack_keys(format, probe, &matcher->keys);

	Partition *next = spill_next_stop(matcher->spill, &matcher->keys);

	if (next)
	{
		row_buffer_clear(&join->probe_buffer);
		if (probe == NULL)
			probe = row_pack(format, &matcher->keys, &join->probe_buffer);
		probe->is_matched = join->probe_is_matched;
		spill_add_probe(matcher->spill, next, probe);
	}
	MemoryContextSwitchTo(caller);
	return next != NULL;
}

static bool
end_probe(RangeJoinState *join)
{
	join->step = STEP_NEXT_PROBE;
	if ((join->matcher.spill && join->probe_may_match && pass_probe_on(join)) ||
		join->probe_is_matched || !(join->emits & EMIT_UNMATCHED_PROBES))
		return false;
	matcher_set_nulls(&join->matcher, BUILD_SIDE);
	if (join->summaries)
		summaries_store_own_row(join->summaries);
	return true;
}

static bool
next_built_row(RangeJoinState *join)
{
	Matcher *matcher = &join->matcher;

	if (join->next_built_row == matcher->batch.rows.size)
	{
		join->step = STEP_NEXT_BATCH;
		return false;
	}

	const KeyedRow *row = (const KeyedRow *) (matcher->batch.rows.bytes + join->next_built_row);

	join->next_built_row += row->size;
	if (row->is_matched)
		return false;
	row_unpack_columns(&matcher->formats[BUILD_SIDE], row);
	matcher_set_nulls(matcher, PROBE_SIDE);
	return true;
}

static JoinStep
next_batch(RangeJoinState *join)
{
	Spill *spill = join->matcher.spill;

	if (spill == NULL || !spill_next_batch(spill, join->emits & EMIT_UNMATCHED_BUILT))
		return STEP_DONE;
	join->reads_probes_from_plan = false;
	build_trees(join);
	return STEP_NEXT_PROBE;
}

static TupleTableSlot *
next_row(CustomScanState *node)
{
	RangeJoinState *join = (RangeJoinState *) node;

	for (;;)
	{
		bool has_row = false;
		TupleTableSlot *result;

		CHECK_FOR_INTERRUPTS();
		switch (join->step)
		{
			case STEP_START:
				join->step = start(join);
				break;
			case STEP_READ_BUILD_SIDE:
				has_row = read_build_side(join);
				break;
			case STEP_NEXT_PROBE:
				join->step = next_probe(join);
				break;
			case STEP_NEXT_MATCH:
				has_row = next_match(join);
				break;
			case STEP_SUMMARISE:
				has_row = summarise(join);
				break;
			case STEP_END_PROBE:
				has_row = end_probe(join);
				break;
			case STEP_NEXT_BUILT_ROW:
				has_row = next_built_row(join);
				break;
			case STEP_NEXT_BATCH:
				join->step = next_batch(join);
				break;
			case STEP_DONE:
				return NULL;
		}
		if (has_row && (result = project_scan_slot(&node->ss.ps)) != NULL)
			return result;
	}
}

static void
restart_join(CustomScanState *node)
{
	RangeJoinState *join = (RangeJoinState *) node;
	Matcher *matcher = &join->matcher;

	if (matcher_pass_params(matcher) || !join->can_keep_build)
	{
		matcher_forget(matcher);
		if (join->has_read_build_side)
			restart_child(matcher->children[BUILD_SIDE]);
		join->has_read_build_side = join->can_keep_build = false;
	}
	restart_child(matcher->children[PROBE_SIDE]);
	join->step = STEP_START;
}

static void
end_join(CustomScanState *node)
{
	matcher_forget(&((RangeJoinState *) node)->matcher);
	end_children(node);
}

/* The probe side is the left one. */
static const char *
name_of_type(int emits)
{
	switch (emits)
	{
		case EMIT_PAIRS:
			return "Inner";
		case EMIT_PAIRS | EMIT_UNMATCHED_PROBES:
			return "Left";
		case EMIT_PAIRS | EMIT_UNMATCHED_BUILT:
			return "Right";
		case EMIT_MATCHED_PROBES:
			return "Semi";
		case EMIT_UNMATCHED_PROBES:
			return "Anti";
		case EMIT_MATCHED_BUILT:
			return "Right Semi";
		case EMIT_UNMATCHED_BUILT:
			return "Right Anti";
		default:
			return "Full";
	}
}

static void
explain_join(CustomScanState *node, List *ancestors, ExplainState *explain)
{
	const RangeJoinState *join = (const RangeJoinState *) node;

	ExplainPropertyText("Join Type", name_of_type(join->emits), explain);
	explain_aggregates(&node->ss.ps, ancestors, explain);
	explain_matcher(&join->matcher, ancestors, explain);
}

static const CustomExecMethods methods = {.CustomName = JOIN_NAME,
										  .BeginCustomScan = begin_join,
										  .ExecCustomScan = next_row,
										  .EndCustomScan = end_join,
										  .ReScanCustomScan = restart_join,
										  .ExplainCustomScan = explain_join};

Node *
join_create_state(CustomScan *plan)
{
	return custom_state_create(sizeof(RangeJoinState), &methods);
}
