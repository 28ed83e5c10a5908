/*
 * geomq_info, geomq_items, geomq_explain and geomq_verify.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "index/build/verify.h"
#include "pg/convert/item_out.h"
#include "pg/functions/query_call.h"
#include "pg/functions/result_table.h"
#include "pg/runtime/encoding.h"
#include "pg/runtime/export.h"
#include "pg/types/spans.h"
#include "pg/value/build_value.h"

typedef void (*PartVisitor)(const GeoIndex *index, void *argument);

/* Visits each added part, less the removed rows.  The visitor's memory is freed after each. */
static void
visit_live_parts(const PartSet *set, PartVisitor visit, void *argument)
{
	Builder *removed = builder_create(parts_type(set), STRUCTURE_AUTO);

	for (int i = 0; i < set->count; i++)
		if (set->parts[i].removed)
			builder_add_index(removed, set->parts[i].index);

	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "geomq part", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	/* One part at a time, as all of them may be more than one value can hold. */
	for (int i = 0; i < set->count; i++)
	{
		const GeoIndex *index = set->parts[i].index;

		if (set->parts[i].removed)
			continue;
		if (builder_row_count(removed) > 0)
		{
			Builder *live = builder_create(parts_type(set), STRUCTURE_AUTO);

			builder_add_index(live, index);
			builder_subtract(live, removed);
			index = build_and_open(live);
		}
		visit(index, argument);
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

/* Prints each row, which checks its keys, and adds it to the table if there is one. */
static void
print_rows(const GeoIndex *index, void *table)
{
	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "geomq row", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	for (uint32 number = 0; number < index->row_count; number++)
	{
		StoredRow row = index_read_row(index, number);
		NullableDatum columns[] = {text_column(id_to_text(&index->type, row.facts.id)),
								   text_column(item_to_text(index, &row)),
								   weight_column(row.facts.weight, index->weight_scale)};

		if (table)
			result_table_add(table, columns);
		host_poll();
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

typedef struct Extent
{
	MemoryContext context;
	Span spans[MAX_AXES];
} Extent;

static void
keep_tail(Key *key, MemoryContext context)
{
	if (key->tail_size > 0)
		key->tail = memcpy(MemoryContextAlloc(context, key->tail_size), key->tail, key->tail_size);
}

static void
widen_extent(const GeoIndex *index, void *argument)
{
	Extent *extent = argument;

	for (uint32 axis = 0; axis < index->type.axis_count; axis++)
	{
		Span span = index_extent(index, axis);

		keep_tail(&span.lo.key, extent->context);
		keep_tail(&span.hi.key, extent->context);
		extent->spans[axis] = span_hull(extent->spans[axis], span);
	}
}

SQL_FUNCTION(geomq_info)
{
	const PartSet *set = call_parts(fcinfo);
	const GeoIndex *first = set->parts[0].index;
	Extent extent = {CurrentMemoryContext};
	uint64 items = 0;
	uint64 skipped = 0;
	uint64 bytes = 0;

	for (const IndexPart *part = set->parts; part < set->parts + set->count; part++)
	{
		items += (uint64) part_sign(part) * part->index->row_count;
		skipped += (uint64) part_sign(part) * part->index->skipped;
		bytes += part->index->reader->size;
	}
	for (uint32 axis = 0; axis < MAX_AXES; axis++)
		extent.spans[axis] = EMPTY_SPAN;
	visit_live_parts(set, widen_extent, &extent);

	NullableDatum columns[] = {text_column(structure_name(first->structure)),
							   text_column(printable(first->type.name)),
							   PRESENT(Int64GetDatum((int64) items)),
							   PRESENT(Int64GetDatum((int64) skipped)),
							   PRESENT(BoolGetDatum(first->type.weight != WEIGHT_NONE)),
							   PRESENT(Int64GetDatum((int64) bytes)),
							   PRESENT(Int32GetDatum((int32) frame_version(&first->frame))),
							   text_column(extent_to_text(&first->type, extent.spans))};

	return result_row(fcinfo, columns);
}

SQL_FUNCTION(geomq_items)
{
	const PartSet *set = call_parts(fcinfo);
	ResultTable table = result_table_create(fcinfo);

	visit_live_parts(set, print_rows, &table);
	PG_RETURN_VOID();
}

SQL_FUNCTION(geomq_explain)
{
	const PartSet *set = call_parts(fcinfo);
	Explanation cost = {.structure = "none"};
	Probe probe;

	if (call_probe(fcinfo, set, ARGUMENT_RELATION, &probe))
		cost = parts_explain(set, &probe);
	return result_row(fcinfo, (NullableDatum[]){text_column(cost.structure),
												PRESENT(Int64GetDatum((int64) cost.matches)),
												PRESENT(Int64GetDatum((int64) cost.steps)),
												PRESENT(Int64GetDatum((int64) cost.bytes_read))});
}

SQL_FUNCTION(geomq_verify)
{
	const PartSet *set = call_parts(fcinfo);
	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "geomq verify", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	for (int i = 0; i < set->count; i++)
	{
		index_verify(set->parts[i].index);
		print_rows(set->parts[i].index, NULL);
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	PG_RETURN_BOOL(true);
}
