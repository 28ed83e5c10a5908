#include "postgres.h"

#include "utils/datum.h"
#include "utils/memutils.h"

#include "named/read/open_parts.h"
#include "named/storage/merger.h"
#include "pg/runtime/compat.h"
#include "pg/value/build_value.h"
#include "pg/value/cache.h"
#include "pg/value/index_datum.h"

/* An entry this large is worth asking as it is. */
#define LARGE_ENTRY_ROWS 16384

typedef struct OpenPart
{
	MemoryContext context;
	Datum value;
	bool removed;
	int64 rows;
	bool is_mergeable;
	const GeoIndex *index; /* of a value in memory */

	/* Of a value that is stored out of line.  It is held only while its row is visible. */
	ToastPointer pointer;
	ToastOrigin origin;
	CacheEntry *pin;
	MemoryContextCallback on_end;
} OpenPart;

struct OpenParts
{
	MemoryContext context;
	List *values; /* the added first, and within each the largest first */
	PartSet set;
	size_t capacity;
};

OpenParts *
open_parts_create(void)
{
	OpenParts *open_parts = palloc(sizeof *open_parts);

	*open_parts = (OpenParts){.context = CurrentMemoryContext};
	return open_parts;
}

static int
compare_parts(const ListCell *a, const ListCell *b)
{
	const OpenPart *first = lfirst(a);
	const OpenPart *second = lfirst(b);

	return first->removed != second->removed ? COMPARE(first->removed, second->removed)
											 : COMPARE(second->rows, first->rows);
}

static void
unpin(void *part)
{
	cache_release(&((OpenPart *) part)->pin);
}

static void
point_to_value(OpenPart *part)
{
	VARATT_EXTERNAL_GET_POINTER(part->pointer, DatumGetPointer(part->value));
	part->origin = toast_origin(&part->pointer);
	part->on_end = (MemoryContextCallback){.func = unpin, .arg = part};
	MemoryContextRegisterResetCallback(part->context, &part->on_end);
}

/* Takes a builder's value or else a copy of the given one. */
static OpenPart *
open_part(OpenParts *open_parts, const Builder *builder, const StoredValue *stored)
{
	MemoryContext context =
		AllocSetContextCreate(open_parts->context, "geomq open part", ALLOCSET_SMALL_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	OpenPart *part = palloc(sizeof *part);

	*part = (OpenPart){.context = context,
					   .value = builder ? PointerGetDatum(build_bytea(builder))
										: datumCopy(stored->value, false, -1),
					   .removed = stored->removed,
					   .rows = builder ? (int64) builder_row_count(builder) : stored->rows};
	if (VARATT_IS_EXTERNAL_ONDISK(DatumGetPointer(part->value)))
		point_to_value(part);
	else
		part->index = value_open(value_handle_create(context), part->value);
	MemoryContextSwitchTo(open_parts->context);
	open_parts->values = lappend(open_parts->values, part);
	list_sort(open_parts->values, compare_parts);
	RESERVE(open_parts->set.parts, open_parts->capacity, list_length(open_parts->values));
	MemoryContextSwitchTo(caller);
	return part;
}

void
open_parts_add(OpenParts *open_parts, const StoredValue *part)
{
	open_part(open_parts, NULL, part);
}

void
open_parts_add_builder(OpenParts *open_parts, const Builder *builder)
{
	open_part(open_parts, builder, &(StoredValue){.removed = false});
}

static OpenPart *
smallest_mergeable(const OpenParts *open_parts)
{
	OpenPart *smallest = NULL;
	ListCell *cell;

	foreach (cell, open_parts->values)
	{
		OpenPart *part = lfirst(cell);

		if (part->is_mergeable && (smallest == NULL || part->rows < smallest->rows))
			smallest = part;
	}
	return smallest;
}

static void
open_merged(OpenParts *open_parts, Merger *merger)
{
	OpenPart *earlier;

	while ((earlier = smallest_mergeable(open_parts)) != NULL &&
		   earlier->rows <= MERGE_GROWTH * (int64) merger_rows(merger))
	{
		merger_add(merger, earlier->value, earlier->removed);
		open_parts->values = list_delete_ptr(open_parts->values, earlier);
		MemoryContextDelete(earlier->context);
	}
	merger_subtract(merger);
	for (int removed = 0; removed < 2; removed++)
	{
		const Builder *builder = merger_result(merger, removed);

		if (builder)
		{
			OpenPart *part = open_part(open_parts, builder, &(StoredValue){.removed = removed});

			part->is_mergeable = part->rows < LARGE_ENTRY_ROWS;
		}
	}
	merger_clear(merger);
}

void
open_parts_add_entries(OpenParts *open_parts, List *entries, Structure structure)
{
	if (entries == NIL)
		return;

	Merger merger = merger_begin(structure);
	ListCell *cell;

	foreach (cell, entries)
	{
		const StoredValue *entry = lfirst(cell);

		if (entry->rows >= LARGE_ENTRY_ROWS)
			open_parts_add(open_parts, entry);
		else
			merger_add(&merger, entry->value, entry->removed);
		if (merger_rows(&merger) >= (uint64) MERGE_GROWTH * LARGE_ENTRY_ROWS)
			open_merged(open_parts, &merger);
	}
	open_merged(open_parts, &merger);
	merger_end(&merger);
}

const PartSet *
open_parts_set(OpenParts *open_parts)
{
	PartSet *set = &open_parts->set;
	ListCell *cell;

	set->count = 0;
	foreach (cell, open_parts->values)
	{
		OpenPart *part = lfirst(cell);
		const GeoIndex *index =
			part->index ? part->index : cache_open(&part->pin, &part->pointer, &part->origin);

		/* The core takes this on trust, and a key read as another type's is anything. */
		if (set->count == 0 ? part->removed : !item_type_equal(&index->type, parts_type(set)))
			host_fail(FAILURE_DAMAGED, "The parts of a named index do not belong together.");
		set->parts[set->count++] = (IndexPart){index, part->removed};
	}
	return set;
}

void
open_parts_release(OpenParts *open_parts)
{
	ListCell *cell;

	foreach (cell, open_parts->values)
		unpin(lfirst(cell));
}
