#include "postgres.h"

#include "access/stratnum.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "utils/memutils.h"

#include "nodes/batch/paged_file.h"
#include "nodes/match/first_rows.h"
#include "pg/runtime/build_arena.h"

typedef struct FoundRow
{
	const KeyedRow *row;
} FoundRow;

struct FirstRows
{
	Matcher *matcher;
	uint32 limit;
	int key_count;
	ExprState **values;
	SortSupportData *supports;

	/* If the first sort key has keys of its own, a radix sort does most of the work. */
	KeyEncoder leading;
	bool is_descending;
	bool follows_axis; /* the trees have the rows in this order anyway */

	NullableDatum *evaluated; /* key_count for each row that is being sorted */

	/* Of the current probe. */
	FoundRow *rows;
	size_t row_count;
	size_t row_capacity;
	int list_count; /* each is in order by itself */
	IdList ids;
};

/* As in "at <= x ORDER BY at DESC".  A waiver would put rows on the axis that are no values. */
static bool
is_order_of_axis(const Matcher *matcher, const Expr *value, Oid key_type)
{
	const Dimension *dimension = linitial(matcher->conditions.dimensions);
	const Operand *ends = dimension->operands[BUILD_SIDE];
	const Operand *end = &ends[ends[LOWER_END].form == OPERAND_NONE];

	for (JoinSide side = 0; side < SIDE_COUNT; side++)
		if (dimension->operands[side][LOWER_END].waiver ||
			dimension->operands[side][UPPER_END].waiver)
			return false;
	return matcher->layout.axis_count == 1 && matcher->layout.axes[0].holds_values &&
		   end->form == OPERAND_SCALAR && dimension->order.key_type == key_type &&
		   equal(end->value, value);
}

FirstRows *
first_rows_create(Matcher *matcher, const SortKey *keys, int key_count, uint32 limit)
{
	FirstRows *first = palloc(sizeof *first);
	BtreeOperator btree;

	*first = (FirstRows){.matcher = matcher,
						 .limit = limit,
						 .key_count = key_count,
						 .values = palloc(key_count * sizeof(ExprState *)),
						 .supports = palloc0(key_count * sizeof(SortSupportData))};
	for (int i = 0; i < key_count; i++)
	{
		first->values[i] = ExecInitExpr(keys[i].value, matcher->node);
		first->supports[i].ssup_cxt = CurrentMemoryContext;
		first->supports[i].ssup_collation = keys[i].collation;
		first->supports[i].ssup_nulls_first = keys[i].nulls_first;
		PrepareSortSupportFromOrderingOp(keys[i].sort_operator, &first->supports[i]);
	}
	if (btree_operator_find(keys->sort_operator, &btree) && btree.family < FirstNormalObjectId &&
		OidIsValid(common_key_type(btree.types[0], btree.types[0])))
	{
		Oid key_type = common_key_type(btree.types[0], btree.types[0]);

		first->leading = key_encoder_create(key_type, btree.types[0]);
		first->follows_axis = key_count == 1 && is_order_of_axis(matcher, keys->value, key_type);
		first->is_descending = btree.strategy == BTGreaterStrategyNumber;
	}
	RESERVE(first->rows, first->row_capacity, 1);
	RESERVE(first->ids.low, first->ids.low_capacity, 1);
	return first;
}

/* Returns the head that the row is first sorted by. */
static uint64
evaluate_keys(FirstRows *first, const KeyedRow *row, size_t number)
{
	Matcher *matcher = first->matcher;
	NullableDatum *values = &first->evaluated[number * first->key_count];

	row_unpack_columns(&matcher->formats[BUILD_SIDE], row);
	for (int i = 0; i < first->key_count; i++)
		values[i].value = ExecEvalExpr(first->values[i], matcher->key_context, &values[i].isnull);
	if (first->leading.encode == NULL)
		return 0;
	if (values->isnull)
		return first->supports->ssup_nulls_first ? 0 : PG_UINT64_MAX;

	uint64 head = first->leading.encode(values->value).head;

	return first->is_descending ? ~head : head;
}

static int
compare_rows(const void *context, uint32 a, uint32 b)
{
	const FirstRows *first = context;
	const NullableDatum *left = &first->evaluated[(size_t) a * first->key_count];
	const NullableDatum *right = &first->evaluated[(size_t) b * first->key_count];
	int order = 0;

	for (int i = 0; order == 0 && i < first->key_count; i++)
		order = ApplySortComparator(left[i].value, left[i].isnull, right[i].value, right[i].isnull,
									&first->supports[i]);
	return order;
}

static void
sort_rows(const FirstRows *first, Pair *pairs, size_t count)
{
	sort_pairs(pairs, count, NULL);
	for (size_t from = 0, to = 0; from < count; from = to)
	{
		while (to < count && pairs[to].key == pairs[from].key)
			to++;
		if (to - from > 1)
			sort_pairs_by(pairs + from, to - from, compare_rows, first);
	}
}

typedef struct Placing
{
	Matcher *matcher;
	ExprState *filter;
	uint32 *places; /* by the row's number; NULL if the order is the axis's */
} Placing;

static bool
weigh_by_place(void *context, const KeyedRow *row, uint32 number, Key *weight, uint32 *tag)
{
	const Placing *placing = context;

	if (placing->places)
		*weight = (Key){placing->places[number], NULL, 0};
	if (placing->filter == NULL)
		return true;
	row_unpack_columns(&placing->matcher->formats[BUILD_SIDE], row);
	return ExecQualAndReset(placing->filter, placing->matcher->node->ps_ExprContext);
}

static uint32 *
place_rows(FirstRows *first, const Batch *batch)
{
	uint32 count = batch->rows.count;
	MemoryContext caller = MemoryContextSwitchTo(batch->context);
	uint32 *places = NEW_ARRAY(uint32, count);
	MemoryContext scratch = build_arena_create();
	uint32 number = 0;

	MemoryContextSwitchTo(scratch);

	Pair *pairs = NEW_ARRAY(Pair, count);

	first->evaluated = NEW_ARRAY(NullableDatum, (size_t) count * first->key_count);
	FOR_EACH_ROW (row, &batch->rows)
	{
		CHECK_FOR_INTERRUPTS();
		pairs[number] = (Pair){evaluate_keys(first, row, number), number};
		number++;
	}
	sort_rows(first, pairs, count);
	for (uint32 place = 0; place < count; place++)
		places[pairs[place].value] = place;
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return places;
}

void
first_rows_build(FirstRows *first, ExprState *filter)
{
	Batch *batch = &first->matcher->batch;
	Placing placing = {first->matcher, filter,
					   first->follows_axis ? NULL : place_rows(first, batch)};

	batch_build_index(batch, placing.places ? NEED_FIRST : 0,
					  &(RowWeigher){weigh_by_place, &placing});
	if (placing.places)
		pfree(placing.places);
}

void
first_rows_begin(FirstRows *first)
{
	first->row_count = 0;
	first->list_count = 0;
}

static void
list_first(const RowClass *class, const Probe *probe, void *context)
{
	FirstRows *first = context;
	size_t before = first->ids.count;

	if (first->follows_axis)
		answer_outermost_ids(class->index, probe, first->is_descending, first->limit, &first->ids);
	else
		answer_first_ids(class->index, probe, first->limit, &first->ids);
	first->list_count += first->ids.count > before;
}

void
first_rows_add(FirstRows *first, const Batch *batch, const RowIndex *index)
{
	Matcher *matcher = first->matcher;
	MemoryContext caller = matcher_enter_row(matcher);

	first->ids.count = 0;
	row_index_ask(index, &matcher->layout, &matcher->keys, list_first, first);
	RESERVE(first->rows, first->row_capacity, first->row_count + first->ids.count);
	for (size_t i = 0; i < first->ids.count; i++)
		first->rows[first->row_count++].row = batch_row(batch, first->ids.low[i]);
	MemoryContextSwitchTo(caller);
}

uint32
first_rows_finish(FirstRows *first)
{
	if (first->list_count <= 1)
		return (uint32) first->row_count;

	MemoryContext caller = matcher_enter_row(first->matcher);
	size_t count = first->row_count;
	Pair *pairs = NEW_ARRAY(Pair, count);
	FoundRow *rows = memcpy(NEW_ARRAY(FoundRow, count), first->rows, count * sizeof(FoundRow));

	first->evaluated = NEW_ARRAY(NullableDatum, count * first->key_count);
	for (uint32 i = 0; i < count; i++)
		pairs[i] = (Pair){evaluate_keys(first, rows[i].row, i), i};
	sort_rows(first, pairs, count);
	first->row_count = Min(count, first->limit);
	for (size_t i = 0; i < first->row_count; i++)
		first->rows[i] = rows[pairs[i].value];
	MemoryContextSwitchTo(caller);
	return (uint32) first->row_count;
}

void
first_rows_fetch(const FirstRows *first, uint32 position)
{
	row_unpack_columns(&first->matcher->formats[BUILD_SIDE], first->rows[position].row);
}
