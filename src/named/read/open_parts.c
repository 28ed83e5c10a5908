#include "postgres.h"

#include "utils/datum.h"
#include "utils/memutils.h"

#include "named/read/open_parts.h"
#include "named/storage/merger.h"
#include "pg/functions/build_agg.h"
#include "pg/runtime/compat.h"
#include "pg/value/cache.h"
#include "pg/value/index_datum.h"

/* New entries take in each earlier merge that is at most this many times their size. */
#define GROWTH 8

/* An entry this large is worth asking as it is. */
#define LARGE_ENTRY_ROWS 16384

typedef struct Holding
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
} Holding;

struct Holdings
{
	MemoryContext context;
	List *values; /* the added first, and within each the largest first */
	PartSet set;
	size_t capacity;
};

Holdings *
holdings_create(void)
{
	Holdings *holdings = palloc(sizeof *holdings);

	*holdings = (Holdings){.context = CurrentMemoryContext};
	return holdings;
}

static int
compare_holdings(const ListCell *a, const ListCell *b)
{
	const Holding *first = lfirst(a);
	const Holding *second = lfirst(b);

	return first->removed != second->removed ? COMPARE(first->removed, second->removed)
											 : COMPARE(second->rows, first->rows);
}

static void
unpin(void *holding)
{
	cache_release(&((Holding *) holding)->pin);
}

static void
point_to_value(Holding *holding)
{
	VARATT_EXTERNAL_GET_POINTER(holding->pointer, DatumGetPointer(holding->value));
	holding->origin = toast_origin(&holding->pointer);
	holding->on_end = (MemoryContextCallback){.func = unpin, .arg = holding};
	MemoryContextRegisterResetCallback(holding->context, &holding->on_end);
}

/* Takes a builder's value or else a copy of the given one. */
static Holding *
hold(Holdings *holdings, const Builder *builder, const StoredValue *stored)
{
	MemoryContext context =
		AllocSetContextCreate(holdings->context, "geomq held value", ALLOCSET_SMALL_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	Holding *holding = palloc(sizeof *holding);

	*holding = (Holding){.context = context,
						 .value = builder ? PointerGetDatum(build_bytea(builder))
										  : datumCopy(stored->value, false, -1),
						 .removed = stored->removed,
						 .rows = builder ? (int64) builder_row_count(builder) : stored->rows};
	if (VARATT_IS_EXTERNAL_ONDISK(DatumGetPointer(holding->value)))
		point_to_value(holding);
	else
		holding->index = value_open(value_handle_create(context), holding->value);
	MemoryContextSwitchTo(holdings->context);
	holdings->values = lappend(holdings->values, holding);
	list_sort(holdings->values, compare_holdings);
	RESERVE(holdings->set.parts, holdings->capacity, list_length(holdings->values));
	MemoryContextSwitchTo(caller);
	return holding;
}

void
holdings_add_part(Holdings *holdings, const StoredValue *part)
{
	hold(holdings, NULL, part);
}

void
holdings_add_builder(Holdings *holdings, const Builder *builder)
{
	hold(holdings, builder, &(StoredValue){.removed = false});
}

static Holding *
smallest_mergeable(const Holdings *holdings)
{
	Holding *smallest = NULL;
	ListCell *cell;

	foreach (cell, holdings->values)
	{
		Holding *holding = lfirst(cell);

		if (holding->is_mergeable && (smallest == NULL || holding->rows < smallest->rows))
			smallest = holding;
	}
	return smallest;
}

static void
hold_merged(Holdings *holdings, Merger *merger)
{
	Holding *earlier;

	while ((earlier = smallest_mergeable(holdings)) != NULL &&
		   earlier->rows <= GROWTH * (int64) merger_rows(merger))
	{
		merger_add(merger, earlier->value, earlier->removed);
		holdings->values = list_delete_ptr(holdings->values, earlier);
		MemoryContextDelete(earlier->context);
	}
	merger_cancel(merger);
	for (int removed = 0; removed < 2; removed++)
	{
		const Builder *builder = merger_result(merger, removed);

		if (builder)
		{
			Holding *holding = hold(holdings, builder, &(StoredValue){.removed = removed});

			holding->is_mergeable = holding->rows < LARGE_ENTRY_ROWS;
		}
	}
	merger_clear(merger);
}

void
holdings_add_entries(Holdings *holdings, List *entries, Structure structure)
{
	if (entries == NIL)
		return;

	Merger merger = merger_begin(structure);
	ListCell *cell;

	foreach (cell, entries)
	{
		const StoredValue *entry = lfirst(cell);

		if (entry->rows >= LARGE_ENTRY_ROWS)
			holdings_add_part(holdings, entry);
		else
			merger_add(&merger, entry->value, entry->removed);
		if (merger_rows(&merger) >= (uint64) GROWTH * LARGE_ENTRY_ROWS)
			hold_merged(holdings, &merger);
	}
	hold_merged(holdings, &merger);
	merger_end(&merger);
}

const PartSet *
holdings_open(Holdings *holdings)
{
	PartSet *set = &holdings->set;
	ListCell *cell;

	set->count = 0;
	foreach (cell, holdings->values)
	{
		Holding *holding = lfirst(cell);
		const GeoIndex *index =
			holding->index ? holding->index
						   : cache_open(&holding->pin, &holding->pointer, &holding->origin);

		/* The core takes this on trust, and a key read as another type's is anything. */
		if (set->count == 0 ? holding->removed : !item_type_equal(&index->type, parts_type(set)))
			host_fail(FAILURE_DAMAGED, "The parts of a named index do not belong together.");
		set->parts[set->count++] = (IndexPart){index, holding->removed};
	}
	return set;
}

void
holdings_release(Holdings *holdings)
{
	ListCell *cell;

	foreach (cell, holdings->values)
		unpin(lfirst(cell));
}
