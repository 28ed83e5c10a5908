#include "postgres.h"

#include "catalog/pg_operator.h"
#include "catalog/pg_type.h"
#include "executor/tuptable.h"
#include "utils/memutils.h"
#include "utils/tuplesort.h"

#include "named/storage/external_merge.h"
#include "named/storage/packed_row.h"
#include "named/util/memory_budget.h"

/* The sort goes on beside the builders, and has this share of the budget. */
#define SORT_SHARE 4

/* Only the first key is compared quickly, so the label leads only where there is one. */
enum
{
	COLUMN_LABEL,
	COLUMN_START,
	COLUMN_ID,
	COLUMN_REMOVED,
	COLUMN_ROW,
	COLUMN_COUNT,
	KEY_COUNT = COLUMN_REMOVED
};

struct ExternalMerge
{
	MemoryContext context;
	MemoryContext scratch;
	Tuplesortstate *sort; /* NULL until the first value */
	TupleTableSlot *input;
	TupleTableSlot *output;
	bool is_sorted;
	bool has_next; /* in "output" */

	ItemType type;
	bool has_rows;
	int64 skipped;
	int32 srid;
	uint32 weight_scale;
};

ExternalMerge *
external_merge_begin(void)
{
	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "geomq sorter", ALLOCSET_DEFAULT_SIZES);
	ExternalMerge *sorter = MemoryContextAllocZero(context, sizeof *sorter);

	sorter->context = context;
	sorter->scratch = AllocSetContextCreate(context, "geomq sorted rows", ALLOCSET_DEFAULT_SIZES);
	return sorter;
}

static void
begin_sort(ExternalMerge *sorter, const ItemType *type)
{
	static const Oid types[COLUMN_COUNT] = {INT8OID, INT8OID, INT8OID, BOOLOID, BYTEAOID};
	MemoryContext caller = MemoryContextSwitchTo(sorter->context);
	TupleDesc shape = CreateTemplateTupleDesc(COLUMN_COUNT);
	AttrNumber keys[KEY_COUNT] = {COLUMN_LABEL + 1, COLUMN_START + 1, COLUMN_ID + 1};
	int first = type->label_count > 0 ? COLUMN_LABEL : COLUMN_START;

	for (int i = 0; i < COLUMN_COUNT; i++)
		TupleDescInitEntry(shape, (AttrNumber) (i + 1), NULL, types[i], -1, 0);
	sorter->type = *type;
	sorter->sort = tuplesort_begin_heap(
		shape, KEY_COUNT - first, keys + first,
		(Oid[KEY_COUNT]){Int8LessOperator, Int8LessOperator, Int8LessOperator}, (Oid[KEY_COUNT]){0},
		(bool[KEY_COUNT]){0}, (int) (memory_budget() / SORT_SHARE / 1024), NULL, 0);
	sorter->input = MakeSingleTupleTableSlot(shape, &TTSOpsVirtual);
	sorter->output = MakeSingleTupleTableSlot(shape, &TTSOpsMinimalTuple);
	MemoryContextSwitchTo(caller);
}

static Datum
sort_key(uint64 head)
{
	return Int64GetDatum(key_to_int((Key){.head = head}));
}

static void
put_rows(ExternalMerge *sorter, const GeoIndex *index, bool removed)
{
	TupleTableSlot *slot = sorter->input;
	StringInfoData buffer;

	initStringInfo(&buffer);
	memset(slot->tts_isnull, false, COLUMN_COUNT * sizeof(bool));
	for (uint32 number = 0; number < index->row_count; number++)
	{
		StoredRow row = index_read_row(index, number);

		CHECK_FOR_INTERRUPTS();
		ExecClearTuple(slot);
		slot->tts_values[COLUMN_LABEL] = sort_key(row.facts.label.head);
		slot->tts_values[COLUMN_START] = sort_key(row.pieces[0].spans[0].lo.key.head);
		slot->tts_values[COLUMN_ID] = sort_key(row.facts.id.low);
		slot->tts_values[COLUMN_REMOVED] = BoolGetDatum(removed);
		slot->tts_values[COLUMN_ROW] = PointerGetDatum(pack_row(&buffer, &sorter->type, &row));
		tuplesort_puttupleslot(sorter->sort, ExecStoreVirtualTuple(slot));
		stored_row_free(&row);
	}
}

void
external_merge_add(ExternalMerge *sorter, Datum value, bool removed)
{
	MemoryContext caller = MemoryContextSwitchTo(sorter->scratch);
	const GeoIndex *index = open_whole(value);

	if (sorter->sort == NULL)
		begin_sort(sorter, &index->type);
	frame_check_body(&index->frame, index->reader);
	if (!item_type_equal(&sorter->type, &index->type) ||
		(sorter->has_rows && index->row_count > 0 && sorter->srid != index->srid))
		host_fail(FAILURE_DIFFERENT_TYPES, "The parts of a named index do not belong together.");
	if (index->row_count > 0)
		sorter->srid = index->srid;
	sorter->has_rows |= index->row_count > 0;
	sorter->weight_scale = Max(sorter->weight_scale, index->weight_scale);
	sorter->skipped += removed ? -(int64) index->skipped : (int64) index->skipped;
	put_rows(sorter, index, removed);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(sorter->scratch);
}

/* Returns whether the new row has the keys of the one before. */
static bool
advance(ExternalMerge *sorter)
{
	TupleTableSlot *slot = sorter->output;
	Datum before[KEY_COUNT];

	CHECK_FOR_INTERRUPTS();
	memcpy(before, slot->tts_values, sizeof before);
	sorter->has_next = tuplesort_gettupleslot(sorter->sort, true, false, slot, NULL);
	if (sorter->has_next)
		slot_getallattrs(slot);
	return memcmp(before, slot->tts_values, sizeof before) == 0;
}

static void
begin_portion(ExternalMerge *sorter, Merger *merger)
{
	merger_use_type(merger, &sorter->type);
	for (int removed = 0; removed < 2; removed++)
	{
		builder_use_srid(merger->builders[removed], sorter->srid);
		builder_use_scale(merger->builders[removed], sorter->weight_scale);
	}
	for (; sorter->skipped != 0; sorter->skipped += sorter->skipped < 0 ? 1 : -1)
		builder_skip(merger->builders[sorter->skipped < 0]);
}

/* Rows that may cancel are kept together, unless there are very many of them. */
static void
take_rows(ExternalMerge *sorter, Merger *merger, size_t room)
{
	const Datum *values = sorter->output->tts_values;
	bool is_tied = false;

	while (sorter->has_next && merger_memory(merger) < (is_tied ? room + room / 8 : room))
	{
		unpack_row(merger->builders[DatumGetBool(values[COLUMN_REMOVED])], &sorter->type,
				   (const bytea *) DatumGetPointer(values[COLUMN_ROW]));
		is_tied = advance(sorter);
	}
	merger_subtract(merger);
}

bool
external_merge_next(ExternalMerge *sorter, Merger *merger)
{
	size_t room = memory_budget() - memory_budget() / SORT_SHARE;

	if (!sorter->is_sorted)
	{
		tuplesort_performsort(sorter->sort);
		sorter->is_sorted = true;
		advance(sorter);
	}
	else if (!sorter->has_next)
	{
		ExecDropSingleTupleTableSlot(sorter->output);
		tuplesort_end(sorter->sort);
		MemoryContextDelete(sorter->context);
		return false;
	}
	begin_portion(sorter, merger);
	do
		take_rows(sorter, merger, room);
	while (sorter->has_next && merger_memory(merger) < room - room / 4);
	return true;
}
