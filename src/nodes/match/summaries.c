#include "postgres.h"

#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/numeric.h"

#include "nodes/match/first_rows.h"
#include "nodes/match/measures.h"
#include "nodes/match/summaries.h"
#include "pg/types/numeric_key.h"

/* The rows that pass a filter and have a value, and what is known of those that match. */
typedef struct Source
{
	Matcher *matcher;
	int needs;
	List *inputs;
	Oid sort_operator;
	Oid collation;

	ExprState *value;    /* NULL for count(*) */
	ExprState *filter;   /* NULL if all rows count */
	KeyEncoder integers; /* for a sum of other than numeric */
	FirstRows *first;

	uint64 count;
	Sum sum;
	uint32 scale;
} Source;

typedef struct Output
{
	Measure measure;
	Source *source;
	int column;
	Oid type;
} Output;

struct Summaries
{
	Matcher *matcher;
	List *sources; /* in the order of a batch's indexes */
	List *outputs;
	const Source *all_rows;
};

/* An aggregate skips the rows that fail its FILTER, and those without a value. */
static ExprState *
prepare_filter(Matcher *matcher, Expr *value, Expr *filter)
{
	List *tests = filter ? list_make1(filter) : NIL;

	if (value)
	{
		NullTest *has_value = makeNode(NullTest);

		has_value->arg = value;
		has_value->nulltesttype = IS_NOT_NULL;
		has_value->location = -1;
		tests = lappend(tests, has_value);
	}
	return ExecInitQual(tests, matcher->node);
}

static Source *
find_source(Summaries *summaries, int needs, List *inputs, Oid sort_operator, Oid collation)
{
	Matcher *matcher = summaries->matcher;
	Expr *value = linitial(inputs);
	ListCell *cell;

	foreach (cell, summaries->sources)
	{
		Source *known = lfirst(cell);

		if (equal(known->inputs, inputs) && known->sort_operator == sort_operator &&
			(needs != NEED_FIRST || known->collation == collation))
			return known;
	}

	Source *source = palloc(sizeof *source);

	*source = (Source){.matcher = matcher,
					   .needs = needs,
					   .inputs = inputs,
					   .sort_operator = sort_operator,
					   .collation = collation,
					   .value = ExecInitExpr(value, matcher->node),
					   .filter = prepare_filter(matcher, value, lsecond(inputs))};
	if (needs == NEED_FIRST)
		source->first =
			first_rows_create(matcher, &(SortKey){value, sort_operator, collation}, 1, 1);
	if (needs == NEED_SUM && getBaseType(exprType((Node *) value)) != NUMERICOID)
		source->integers = key_encoder_create(INT8OID, exprType((Node *) value));
	summaries->sources = lappend(summaries->sources, source);
	return source;
}

static int
needs_of(Measure measure)
{
	return measure == MEASURE_COUNT ? NEED_COUNT : measure == MEASURE_FIRST ? NEED_FIRST : NEED_SUM;
}

static void
add_outputs(Summaries *summaries, List *inputs, int needs, bool of_all_rows)
{
	List *columns = ((const CustomScan *) summaries->matcher->node->plan)->custom_scan_tlist;
	int first = list_length(columns) - list_length(inputs);
	ListCell *cell;

	foreach (cell, inputs)
	{
		int column = first + foreach_current_index(cell);
		const Aggref *aggregate =
			castNode(Aggref, list_nth_node(TargetEntry, columns, column)->expr);
		Measure measure = measure_of(aggregate);

		if (needs_of(measure) != needs ||
			equal(lfirst(cell), list_make2(NULL, NULL)) != of_all_rows)
			continue;

		Output *output = palloc(sizeof *output);

		*output = (Output){.measure = measure,
						   .source = find_source(summaries, needs, lfirst(cell),
												 aggregate_sort_operator(aggregate),
												 aggregate->inputcollid),
						   .column = column,
						   .type = aggregate->aggtype};
		summaries->outputs = lappend(summaries->outputs, output);
	}
}

/* Counts come after sums, and count(*) last, as each can often use an earlier index. */
Summaries *
summaries_create(Matcher *matcher, List *inputs, bool must_tell_matches)
{
	Summaries *summaries = palloc0(sizeof *summaries);

	summaries->matcher = matcher;
	add_outputs(summaries, inputs, NEED_FIRST, false);
	add_outputs(summaries, inputs, NEED_SUM, false);
	add_outputs(summaries, inputs, NEED_COUNT, false);
	add_outputs(summaries, inputs, NEED_COUNT, true);
	if (must_tell_matches)
		summaries->all_rows =
			find_source(summaries, NEED_COUNT, list_make2(NULL, NULL), InvalidOid, InvalidOid);
	return summaries;
}

/* Of the row in the scan slot.  A sum has the greatest scale among its terms. */
static inline bool
weigh_slot(const Source *source, Key *weight, uint32 *scale)
{
	ExprContext *context = source->matcher->node->ps_ExprContext;
	bool is_null;

	if (!ExecQualAndReset(source->filter, context))
		return false;
	if (source->needs != NEED_SUM)
		return true;

	Datum value = ExecEvalExpr(source->value, context, &is_null);

	*weight = source->integers.encode ? decimal_from_int(key_to_int(source->integers.encode(value)))
									  : key_from_numeric(value, scale);
	return true;
}

/* Tagged with their scale, the rows of each scale are summed apart. */
static bool
weigh_row(void *context, const KeyedRow *row, uint32 number, Key *weight, uint32 *tag)
{
	const Source *source = context;

	row_unpack_columns(&source->matcher->formats[BUILD_SIDE], row);
	return weigh_slot(source, weight, tag);
}

static RowIndex *
index_that_counts_all(const Summaries *summaries)
{
	const Batch *batch = &summaries->matcher->batch;
	ListCell *index;
	ListCell *source;

	forboth (index, batch->indexes, source, summaries->sources)
		if (((Source *) lfirst(source))->needs != NEED_FIRST &&
			((RowIndex *) lfirst(index))->row_count == batch->rows.count)
			return lfirst(index);
	return NULL;
}

void
summaries_build(Summaries *summaries)
{
	Batch *batch = &summaries->matcher->batch;
	ListCell *cell;

	foreach (cell, summaries->sources)
	{
		Source *source = lfirst(cell);
		RowIndex *shared = source->filter ? NULL : index_that_counts_all(summaries);

		if (shared)
			batch->indexes = lappend(batch->indexes, shared);
		else if (source->first)
			first_rows_build(source->first, source->filter);
		else
			batch_build_index(batch, source->needs,
							  source->filter ? &(RowWeigher){weigh_row, source} : NULL);
	}
}

bool
summaries_need_rows(const Summaries *summaries)
{
	return ((const Source *) linitial(summaries->sources))->first != NULL;
}

void
summaries_begin(Summaries *summaries)
{
	ListCell *cell;

	foreach (cell, summaries->sources)
	{
		Source *source = lfirst(cell);

		source->count = source->scale = 0;
		if (source->first)
			first_rows_begin(source->first);
	}
}

static void
add_count(const RowClass *class, const Probe *probe, void *source)
{
	((Source *) source)->count += answer_count(class->index, probe);
}

static void
add_sum(const RowClass *class, const Probe *probe, void *context)
{
	Source *source = context;
	Sum sum = answer_sum(class->index, probe);

	if (sum.rows == 0)
		return;
	if (source->count == 0)
		source->sum = sum;
	else
		sum_add_sum(&source->sum, &sum, 1);
	source->count += sum.rows;
	source->scale = Max(source->scale, class->tag);
}

void
summaries_add_matches(Summaries *summaries, const Batch *batch)
{
	Matcher *matcher = summaries->matcher;
	MemoryContext caller = matcher_enter_row(matcher);
	ListCell *index;
	ListCell *cell;

	forboth (index, batch->indexes, cell, summaries->sources)
	{
		Source *source = lfirst(cell);

		if (source->first)
			first_rows_add(source->first, batch, lfirst(index));
		else
			row_index_ask(lfirst(index), &matcher->layout, &matcher->keys,
						  source->needs == NEED_SUM ? add_sum : add_count, source);
	}
	MemoryContextSwitchTo(caller);
}

bool
summaries_have_matches(const Summaries *summaries)
{
	return summaries->all_rows->count > 0;
}

static Datum
finish_sum(const Output *output)
{
	const Source *source = output->source;
	Key total = sum_total(&source->sum);
	int64 small;

	if (output->type == INT8OID && decimal_to_int(total, &small))
		return Int64GetDatum(small);

	Datum sum = key_to_numeric(total, source->scale);

	if (output->measure == MEASURE_AVERAGE)
		return DirectFunctionCall2(numeric_div, sum,
								   NumericGetDatum(int64_to_numeric((int64) source->count)));
	return output->type == INT8OID ? DirectFunctionCall1(numeric_int8, sum) : sum;
}

/* For MEASURE_FIRST, the row must be in the scan slot. */
static inline void
store_output(const Output *output)
{
	const Source *source = output->source;
	TupleTableSlot *slot = source->matcher->slot;
	Datum *value = &slot->tts_values[output->column];
	bool *is_null = &slot->tts_isnull[output->column];

	*is_null = source->count == 0 && output->measure != MEASURE_COUNT;
	if (*is_null || output->measure == MEASURE_COUNT)
		*value = Int64GetDatum((int64) source->count);
	else if (output->measure == MEASURE_FIRST)
		*value = ExecEvalExpr(source->value, source->matcher->key_context, is_null);
	else
		*value = finish_sum(output);
}

void
summaries_store(Summaries *summaries)
{
	MemoryContext caller = matcher_enter_row(summaries->matcher);
	ListCell *cell;

	foreach (cell, summaries->outputs)
	{
		const Output *output = lfirst(cell);
		Source *source = output->source;

		if (source->first && (source->count = first_rows_finish(source->first)) > 0)
			first_rows_fetch(source->first, 0);
		store_output(output);
	}
	MemoryContextSwitchTo(caller);
}

void
summaries_store_own_row(Summaries *summaries)
{
	MemoryContext caller = matcher_begin_row(summaries->matcher);
	ListCell *cell;

	foreach (cell, summaries->outputs)
	{
		const Output *output = lfirst(cell);
		Source *source = output->source;
		Key weight = NULL_WEIGHT;

		source->scale = 0;
		source->count = weigh_slot(source, &weight, &source->scale);
		if (source->count > 0 && source->needs == NEED_SUM)
		{
			source->sum = sum_create(lanes_of(weight));
			source->sum.rows = 1;
			sum_add_weight(&source->sum, weight, 1);
		}
		store_output(output);
	}
	MemoryContextSwitchTo(caller);
}
