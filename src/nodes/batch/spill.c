#include "postgres.h"

#include <math.h>

#include "miscadmin.h"
#include "utils/memutils.h"

#include "nodes/batch/row_file.h"
#include "nodes/batch/spill.h"
#include "nodes/batch/splitter.h"

/* Open files take at least a block each, two for a partition, and together a quarter of the budget.
 */
#define BUDGET_PER_PARTITION ((size_t) 8 * BLCKSZ)
#define LARGEST_FILE_BUFFER ((size_t) 64 * 1024)
#define MIN_DEPTH 2
#define MAX_DEPTH 8

struct Partition
{
	KeyBounds bounds;
	RowFile rows;
	RowFile probes;
	uint64 memory;
};

struct Spill
{
	MemoryContext context;
	MemoryContext scratch;
	const RowFormat *format;
	const MemoryPlan *plan;
	RowBuffer *batch;

	List *pending;   /* the next one first */
	Reaches reaches; /* of those; empty until a probe needs them */
	Partition *current;
	uint64 bytes_written;

	/* Of the rows being divided.  Their parts are the first that are pending. */
	Splitter *splitter;
	uint64 place;
};

static void
write_row(Spill *spill, RowFile *target, const KeyedRow *row)
{
	row_file_append(target, row);
	spill->bytes_written += row->size;
}

/* The bounds stay, for those who keep a batch. */
static void
close_partition(Partition *partition)
{
	row_file_close(&partition->rows);
	row_file_close(&partition->probes);
}

/* The batch's buffer has the sample. */
static void
begin_division(Spill *spill, double memory, uint64 stride)
{
	MemoryContext caller = MemoryContextSwitchTo(spill->context);
	double budget = (double) spill->plan->budget;
	double depth = Min(ceil(log2(memory / (double) spill->plan->planned_batch)),
					   floor(log2(budget / BUDGET_PER_PARTITION)));

	depth = Max(MIN_DEPTH, Min(depth, MAX_DEPTH));
	spill->splitter = splitter_create(spill->format, spill->batch, stride, (int) depth);
	spill->place = 0;

	size_t blocks = Max((spill->plan->budget / BUDGET_PER_PARTITION) >> (int) depth, 1);
	RowFile empty = {spill->context, Min(blocks * BLCKSZ, LARGEST_FILE_BUFFER)};

	for (int i = 0; i < 1 << (int) depth; i++)
	{
		Partition *part = palloc(sizeof *part);

		*part = (Partition){.rows = empty, .probes = empty};
		spill->pending = lcons(part, spill->pending);
	}
	MemoryContextSwitchTo(caller);
}

void
spill_add_row(Spill *spill, const KeyedRow *row, const RowKeys *keys)
{
	Partition *partition =
		list_nth(spill->pending, splitter_choose(spill->splitter, keys, spill->place++));

	key_bounds_add(&partition->bounds, spill->format->layout, keys, spill->context);
	partition->memory += row_memory(spill->plan, row, keys);
	write_row(spill, &partition->rows, row);
}

static void
add_packed_row(Spill *spill, const KeyedRow *row)
{
	MemoryContext caller = MemoryContextSwitchTo(spill->scratch);
	RowKeys keys;

	CHECK_FOR_INTERRUPTS();
	row_unpack_keys(spill->format, row, &keys);
	spill_add_row(spill, row, &keys);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(spill->scratch);
}

Spill *
spill_begin(const RowFormat *format, const MemoryPlan *plan, RowBuffer *rows, double growth)
{
	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "geomq spill", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	Spill *spill = palloc(sizeof *spill);

	*spill = (Spill){.context = context,
					 .scratch = AllocSetContextCreate(context, "geomq row", ALLOCSET_SMALL_SIZES),
					 .format = format,
					 .plan = plan,
					 .batch = rows};
	MemoryContextSwitchTo(caller);

	/* Where the input is sorted its start is a poor sample, and one part is divided again. */
	begin_division(spill, growth * (double) plan->budget, 1);
	FOR_EACH_ROW (row, rows)
		add_packed_row(spill, row);
	row_buffer_clear(rows);
	return spill;
}

Partition *
spill_next_stop(Spill *spill, const RowKeys *keys)
{
	const KeyLayout *layout = spill->format->layout;

	while (unlikely(spill->reaches.count < (size_t) list_length(spill->pending)))
	{
		MemoryContext caller = MemoryContextSwitchTo(spill->context);
		const Partition *next = list_nth(spill->pending, (int) spill->reaches.count);

		reaches_add(&spill->reaches, &next->bounds, layout);
		MemoryContextSwitchTo(caller);
	}
	for (int i = reaches_find(&spill->reaches, layout, keys); i < list_length(spill->pending); i++)
	{
		Partition *partition = list_nth(spill->pending, i);

		if (key_bounds_may_match(&partition->bounds, layout, keys))
			return partition;
		if (key_bounds_are_past(&partition->bounds, layout, keys))
			break;
	}
	return NULL;
}

void
spill_add_probe(Spill *spill, Partition *partition, const KeyedRow *probe)
{
	write_row(spill, &partition->probes, probe);
}

bool
spill_append_batch(Spill *spill, size_t room)
{
	Assert(spill->reaches.count == 0);
	while (spill->pending != NIL && ((Partition *) linitial(spill->pending))->memory <= room)
	{
		RowFile *rows = &(spill->current = linitial(spill->pending))->rows;

		spill->pending = list_delete_first(spill->pending);
		if (rows->count == 0)
			continue;
		row_file_rewind(rows);
		row_file_read_all(rows, spill->batch);
		row_file_close(rows);
		return true;
	}
	return false;
}

static void
divide(Spill *spill, Partition *partition)
{
	RowFile *source = &partition->rows;
	uint64 stride = Min(partition->memory / spill->plan->budget + 1, source->count / 2);

	for (uint64 place = 0; place < source->count; place++)
	{
		const KeyedRow *row = row_file_next(source);

		if (place % stride == 0)
			memcpy(row_buffer_extend(spill->batch, row->size, 1), row, row->size);
	}
	begin_division(spill, (double) partition->memory, stride);
	row_buffer_clear(spill->batch);
	row_file_rewind(source);
	for (uint64 place = 0; place < source->count; place++)
		add_packed_row(spill, row_file_next(source));
}

bool
spill_next_batch(Spill *spill, bool even_unprobed)
{
	Partition *next;

	row_buffer_clear(spill->batch);
	spill->reaches.count = 0;
	do
	{
		if (spill->current)
			close_partition(spill->current);
		if (spill->pending == NIL)
			return false;
		next = spill->current = linitial(spill->pending);
		spill->pending = list_delete_first(spill->pending);
	} while (next->rows.count == 0 || (next->probes.count == 0 && !even_unprobed));

	row_file_rewind(&next->rows);
	row_file_rewind(&next->probes);
	if (next->memory > spill->plan->budget && next->rows.count > 1)
		divide(spill, next);
	else
		row_file_read_all(&next->rows, spill->batch);
	row_file_close(&next->rows);
	return true;
}

KeyedRow *
spill_next_probe(Spill *spill)
{
	RowFile *probes = &spill->current->probes;

	if (probes->count == 0)
		return NULL;
	probes->count--;
	return row_file_next(probes);
}

const KeyBounds *
spill_batch_bounds(const Spill *spill)
{
	return &spill->current->bounds;
}

size_t
spill_batch_memory(const Spill *spill)
{
	return spill->current->memory;
}

uint64
spill_bytes_written(const Spill *spill)
{
	return spill->bytes_written;
}

void
spill_end(Spill *spill)
{
	ListCell *cell;

	if (spill->current)
		close_partition(spill->current);
	foreach (cell, spill->pending)
		close_partition(lfirst(cell));
	MemoryContextDelete(spill->context);
}
