#include "postgres.h"

#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/memutils.h"

#include "nodes/match/matcher.h"

#define PREFETCHED_ROWS 32
#define LIMIT_GROWTH 16
#define PLANNED_FILL 0.6

/* A join plans smaller batches, to have room for many that are finished while it builds one. */
#define SMALL_BATCH ((size_t) 2 << 20)

typedef struct ColumnSides
{
	SideTest test;
	const MatcherSetup *setup;
	int probe_column_count;
} ColumnSides;

static int
side_of_input(const SideTest *test, Node *input)
{
	const ColumnSides *sides = (const ColumnSides *) test;

	if (IsA(input, Var))
		return ((Var *) input)->varattno <= sides->probe_column_count ? USES_PROBE : USES_BUILD;
	return IsA(input, Param) && ((Param *) input)->paramkind == PARAM_EXEC &&
				   bms_is_member(((Param *) input)->paramid, sides->setup->probe_params)
			   ? USES_PROBE
			   : 0;
}

static bool
trust_planner(const SideTest *test, Expr *expression)
{
	return ((const ColumnSides *) test)->setup->summarised != NIL;
}

typedef struct Inputs
{
	Bitmapset *columns;
	Bitmapset *params;
} Inputs;

static bool
collect_inputs(Node *node, void *argument)
{
	Inputs *inputs = argument;

	if (node == NULL)
		return false;
	if (IsA(node, Var))
		inputs->columns = bms_add_member(inputs->columns, ((Var *) node)->varattno - 1);
	if (IsA(node, Param) && ((Param *) node)->paramkind == PARAM_EXEC)
		inputs->params = bms_add_member(inputs->params, ((Param *) node)->paramid);
	return expression_tree_walker(node, collect_inputs, inputs);
}

static Inputs
inputs_of(List *expressions)
{
	Inputs inputs = {0};

	collect_inputs((Node *) expressions, &inputs);
	return inputs;
}

void
start_children(CustomScanState *node, EState *estate, int flags)
{
	ListCell *cell;

	foreach (cell, ((CustomScan *) node->ss.ps.plan)->custom_plans)
		node->custom_ps = lappend(node->custom_ps, ExecInitNode(lfirst(cell), estate, flags));
}

void
end_children(CustomScanState *node)
{
	ListCell *cell;

	foreach (cell, node->custom_ps)
		ExecEndNode(lfirst(cell));
}

/* The scan slot is changed in place, so it is never handed to a parent, which might copy it in. */
void
prepare_scan_slot(CustomScanState *node)
{
	PlanState *state = &node->ss.ps;

	state->ps_ExprContext->ecxt_scantuple = ExecStoreAllNullTuple(node->ss.ss_ScanTupleSlot);
	if (state->ps_ProjInfo == NULL)
		ExecAssignProjectionInfo(state, node->ss.ss_ScanTupleSlot->tts_tupleDescriptor);
}

size_t
matcher_memory_budget(void)
{
	return (size_t) Min((double) work_mem * 1024 * hash_mem_multiplier, (double) MAX_VALUE_SIZE);
}

/* Indexes are built one at a time, and a finished one takes at most a third of its build. */
static MemoryPlan
plan_memory(const KeyLayout *layout, const MatcherSetup *setup)
{
	const List *summarised = setup->summarised;
	MemoryPlan plan = {.budget = matcher_memory_budget()};
	bool is_weighted = inputs_of((List *) summarised).columns != NULL;
	int index_count = Max(list_length(summarised), 1);

	plan.planned_batch = (size_t) (PLANNED_FILL * (double) plan.budget);

	/* A label that straddles two partitions is searched in both, so those stay few. */
	if (setup->children[PROBE_SIDE] && !layout->has_label)
		plan.planned_batch = Min(plan.planned_batch, Max(plan.budget / 6, SMALL_BATCH));
	for (int shape = 0; shape < ROW_SHAPE_COUNT; shape++)
		plan.per_piece[shape] =
			batch_piece_memory(layout, shape, is_weighted) * (index_count + 2) / 3;
	return plan;
}

static void
prepare_sides(Matcher *matcher, const MatcherSetup *setup)
{
	const Plan *plan = matcher->node->plan;
	Bitmapset *kept =
		inputs_of(list_make5(plan->targetlist, plan->qual, setup->summarised,
							 matcher->conditions.rechecks, matcher->conditions.filters))
			.columns;

	for (JoinSide side = 0; side < SIDE_COUNT; side++)
	{
		int first = matcher->first_columns[side];
		Bitmapset *own = bms_add_range(NULL, first, first + matcher->column_counts[side] - 1);

		matcher->readers[side] =
			key_reader_create(&matcher->conditions, &matcher->layout, side, matcher->node);
		matcher->formats[side] =
			row_format_create(&matcher->layout, matcher->slot, bms_intersect(kept, own));
	}
}

void
matcher_init(Matcher *matcher, CustomScanState *node, const MatcherSetup *setup)
{
	PlanState *state = &node->ss.ps;

	*matcher = (Matcher){.node = state,
						 .slot = node->ss.ss_ScanTupleSlot,
						 .key_context = CreateExprContext(state->state),
						 .context = CurrentMemoryContext};
	prepare_scan_slot(node);
	matcher->key_context->ecxt_scantuple = matcher->slot;
	for (JoinSide side = 0; side < SIDE_COUNT; side++)
		if ((matcher->children[side] = setup->children[side]) != NULL)
			matcher->column_counts[side] = list_length(setup->children[side]->plan->targetlist);
	matcher->first_columns[BUILD_SIDE] = matcher->column_counts[PROBE_SIDE];

	ColumnSides sides = {{side_of_input, trust_planner}, setup, matcher->column_counts[PROBE_SIDE]};
	Conditions *conditions = &matcher->conditions;

	*conditions = conditions_recognise(&sides.test, setup->clauses);
	if (conditions->axis_count == 0 ||
		(setup->summarised != NIL && !conditions_are_exact(conditions)))
		elog(ERROR, "the conditions of a geomq plan node are not those that were planned");
	matcher->layout = key_layout_create(conditions);
	matcher->recheck = ExecInitQual(conditions->rechecks, state);
	matcher->filter = ExecInitQual(conditions->filters, state);
	matcher->build_params =
		inputs_of(list_make2(conditions_inputs(conditions, BUILD_SIDE), setup->summarised)).params;
	prepare_sides(matcher, setup);

	matcher->memory_plan = plan_memory(&matcher->layout, setup);
	matcher->batch = (Batch){
		.format = &matcher->formats[BUILD_SIDE],
		.context = AllocSetContextCreate(matcher->context, "geomq batch", ALLOCSET_DEFAULT_SIZES),
		.rows = row_buffer_create(matcher->memory_plan.budget)};
	RESERVE(matcher->matches.ids.low, matcher->matches.ids.low_capacity, PREFETCHED_ROWS);
	RESERVE(matcher->matches.earlier.low, matcher->matches.earlier.low_capacity, 1);
}

void
matcher_set_nulls(Matcher *matcher, JoinSide side)
{
	memset(matcher->slot->tts_isnull + matcher->first_columns[side], true,
		   matcher->column_counts[side]);
}

bool
matcher_read_keys(Matcher *matcher, JoinSide side)
{
	MemoryContext caller = matcher_begin_row(matcher);
	bool may_match = key_reader_read(matcher->readers[side], matcher->key_context, &matcher->keys);

	MemoryContextSwitchTo(caller);
	return may_match;
}

void
matcher_apply_ranks(Matcher *matcher)
{
	if (!matcher->layout.has_ranks)
		return;

	MemoryContext caller = matcher_enter_row(matcher);

	ranks_apply(&matcher->batch.ranks, &matcher->layout, PROBE_SIDE, &matcher->keys);
	MemoryContextSwitchTo(caller);
}

static pg_noinline void
begin_spilling(Matcher *matcher)
{
	double growth = matcher->children[BUILD_SIDE]->plan->plan_rows / matcher->batch.rows.count;

	MemoryContextSwitchTo(matcher->context);
	matcher->spill = spill_begin(&matcher->formats[BUILD_SIDE], &matcher->memory_plan,
								 &matcher->batch.rows, Max(growth, 2));
}

bool
matcher_add_row(Matcher *matcher)
{
	MemoryContext caller = matcher_begin_row(matcher);
	RowKeys *keys = &matcher->keys;
	bool may_match = key_reader_read(matcher->readers[BUILD_SIDE], matcher->key_context, keys);

	if (may_match)
	{
		const KeyedRow *row = row_pack(&matcher->formats[BUILD_SIDE], keys, &matcher->batch.rows);

		if (matcher->spill)
		{
			spill_add_row(matcher->spill, row, keys);
			row_buffer_clear(&matcher->batch.rows);
		}
		else if ((matcher->memory += row_memory(&matcher->memory_plan, row, keys)) >
				 matcher->memory_plan.budget)
			begin_spilling(matcher);
	}
	MemoryContextSwitchTo(caller);
	return may_match;
}

void
matcher_note_batch(Matcher *matcher)
{
	MatcherUsage *usage = &matcher->usage;
	ListCell *index;
	ListCell *cell;

	usage->batches++;
	usage->peak_memory = Max(usage->peak_memory,
							 matcher->spill ? spill_batch_memory(matcher->spill) : matcher->memory);
	foreach (index, matcher->batch.indexes)
		foreach (cell, ((RowIndex *) lfirst(index))->classes)
		{
			const GeoIndex *trees = ((RowClass *) lfirst(cell))->index;

			if (trees->row_count <= usage->largest_index)
				continue;
			usage->largest_index = trees->row_count;
			usage->structure = trees->tree_count > 0 ? trees->trees[0].name : "scan";
		}
}

void
matcher_keep_partitions(Matcher *matcher)
{
	Batch *batch = &matcher->batch;
	size_t in_trees = 0;

	for (size_t first = 0;; first = batch->rows.size)
	{
		size_t used = batch->rows.size + in_trees;

		if (!spill_append_batch(matcher->spill, matcher->memory_plan.budget -
													Min(used, matcher->memory_plan.budget)))
			return;
		in_trees += batch_extend_index(batch, first, spill_batch_bounds(matcher->spill));
		matcher_note_batch(matcher);
		matcher->usage.peak_memory =
			Max(matcher->usage.peak_memory, used + spill_batch_memory(matcher->spill));
	}
}

void
matcher_release_batch(Matcher *matcher)
{
	MemoryContext caller = MemoryContextSwitchTo(matcher->context);

	pfree(matcher->batch.rows.bytes);
	matcher->batch.rows = row_buffer_create(matcher->memory_plan.budget);
	batch_prepare(&matcher->batch);
	MemoryContextSwitchTo(caller);
}

void
matcher_forget(Matcher *matcher)
{
	if (matcher->spill)
	{
		matcher->usage.disk_bytes =
			Max(matcher->usage.disk_bytes, spill_bytes_written(matcher->spill));
		spill_end(matcher->spill);
	}
	matcher->spill = NULL;
	matcher->memory = 0;
	row_buffer_clear(&matcher->batch.rows);
	batch_prepare(&matcher->batch);
}

bool
matcher_pass_params(Matcher *matcher)
{
	Bitmapset *changed = matcher->node->chgParam;
	ListCell *cell;

	if (changed == NULL)
		return false;
	foreach (cell, ((CustomScanState *) matcher->node)->custom_ps)
		UpdateChangedParamSet(lfirst(cell), changed);
	return bms_overlap(changed, matcher->children[BUILD_SIDE]->plan->allParam) ||
		   bms_overlap(changed, matcher->build_params);
}

/* Several members of a multirange can give one row. */
static void
drop_repeats(IdList *ids)
{
	size_t kept = 0;

	sort_words(ids->low, ids->count, NULL);
	for (size_t i = 0; i < ids->count; i++)
		if (kept == 0 || ids->low[i] != ids->low[kept - 1])
			ids->low[kept++] = ids->low[i];
	ids->count = kept;
}

static void
list_matches(const RowClass *class, const Probe *probe, void *context)
{
	Matches *matches = context;
	IdList *ids = &matches->ids;

	if (matches->limit == ALL_MATCHES)
		answer_ids(class->index, probe, ids);
	else if (!matches->may_have_more)
	{
		answer_some_ids(class->index, probe, matches->limit - ids->count, ids);
		matches->may_have_more = ids->count == matches->limit;
	}
	if (ids->count > 2 * (size_t) ((RowIndex *) linitial(matches->batch->indexes))->row_count)
		drop_repeats(ids);
}

static void
search(Matcher *matcher, uint64 limit)
{
	MemoryContext caller = matcher_enter_row(matcher);
	Matches *matches = &matcher->matches;

	matches->next = matches->ids.count = 0;
	matches->limit = limit;
	matches->may_have_more = false;
	row_index_ask(linitial(matches->batch->indexes), &matcher->layout, &matcher->keys, list_matches,
				  matches);
	if (matcher->layout.member_axis != NO_AXIS)
		drop_repeats(&matches->ids);
	MemoryContextSwitchTo(caller);
}

void
matches_find(Matcher *matcher, const Batch *batch, uint64 wanted)
{
	Matches *matches = &matcher->matches;
	const RowBuffer *rows = &batch->rows;

	matches->batch = batch;
	matches->earlier.count = 0;
	search(matcher, wanted);
	if (rows->size == 0 || batch->format->column_count == 0)
		return;
	for (size_t i = 0; i < Min(matches->ids.count, PREFETCHED_ROWS); i++)
	{
		__builtin_prefetch(rows->bytes + matches->ids.low[i]);
		__builtin_prefetch(rows->bytes + matches->ids.low[i] + PG_CACHE_LINE_SIZE / 2);
	}
}

/* A search with a greater limit need not start with the same ids. */
void
matches_find_more(Matcher *matcher)
{
	IdList *ids = &matcher->matches.ids;
	IdList *earlier = &matcher->matches.earlier;
	size_t kept = 0;

	RESERVE(earlier->low, earlier->low_capacity, earlier->count + ids->count);
	memcpy(earlier->low + earlier->count, ids->low, ids->count * sizeof *ids->low);
	earlier->count += ids->count;
	search(matcher, matcher->matches.limit * LIMIT_GROWTH);

	MemoryContext caller = matcher_enter_row(matcher);

	sort_words(earlier->low, earlier->count, NULL);
	sort_words(ids->low, ids->count, NULL);
	MemoryContextSwitchTo(caller);
	for (size_t i = 0, j = 0; i < ids->count; i++)
	{
		while (j < earlier->count && earlier->low[j] < ids->low[i])
			j++;
		if (j == earlier->count || earlier->low[j] != ids->low[i])
			ids->low[kept++] = ids->low[i];
	}
	ids->count = kept;
}
