#include "postgres.h"

#include "fmgr.h"
#include "utils/memutils.h"

#include "named/storage/merger.h"
#include "pg/value/index_datum.h"

Merger
merger_begin(Structure structure)
{
	return (Merger){.context = AllocSetContextCreate(CurrentMemoryContext, "geomq merge",
													 ALLOCSET_DEFAULT_SIZES),
					.structure = structure};
}

const GeoIndex *
open_whole(Datum value)
{
	return value_open(value_handle_create(CurrentMemoryContext),
					  PointerGetDatum(PG_DETOAST_DATUM_PACKED(value)));
}

void
merger_use_type(Merger *merger, const ItemType *type)
{
	if (merger->builders[0] != NULL)
		return;

	MemoryContext caller = MemoryContextSwitchTo(merger->context);
	const ItemType *kept = memcpy(palloc(sizeof *type), type, sizeof *type);

	for (int removed = 0; removed < 2; removed++)
		merger->builders[removed] = builder_create(kept, merger->structure);
	MemoryContextSwitchTo(caller);
}

void
merger_add(Merger *merger, Datum value, bool removed)
{
	MemoryContext scratch =
		AllocSetContextCreate(merger->context, "geomq merged value", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	const GeoIndex *index = open_whole(value);

	merger_use_type(merger, &index->type);
	builder_add_index(merger->builders[removed], index);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

void
merger_subtract(Merger *merger)
{
	if (merger_result(merger, false) == NULL || merger_result(merger, true) == NULL)
		return;

	MemoryContext scratch =
		AllocSetContextCreate(merger->context, "geomq cancellation", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	builder_subtract(merger->builders[false], merger->builders[true]);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

uint64
merger_rows(const Merger *merger)
{
	if (merger->builders[0] == NULL)
		return 0;
	return builder_row_count(merger->builders[0]) + builder_row_count(merger->builders[1]);
}

size_t
merger_memory(const Merger *merger)
{
	if (merger->builders[0] == NULL)
		return 0;
	return builder_peak_memory(merger->builders[0]) + builder_peak_memory(merger->builders[1]);
}

const Builder *
merger_result(const Merger *merger, bool removed)
{
	const Builder *builder = merger->builders[removed];

	return builder && builder_input_count(builder) > 0 ? builder : NULL;
}

void
merger_clear(Merger *merger)
{
	MemoryContextReset(merger->context);
	merger->builders[0] = merger->builders[1] = NULL;
}

void
merger_end(Merger *merger)
{
	MemoryContextDelete(merger->context);
}
