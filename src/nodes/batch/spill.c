#include "postgres.h"

#include <math.h>

#include "miscadmin.h"
#include "storage/buffile.h"
#include "utils/memutils.h"

#include "nodes/batch/spill.h"
#include "nodes/batch/splitter.h"

/* Open files take a block each, two for a partition, and together a quarter of the budget. */
#define BUDGET_PER_PARTITION (8 * BLCKSZ)
#define MIN_DEPTH 2
#define MAX_DEPTH 8

/* Parts are cut smaller than the budget, so that few have to be divided again. */
#define PLANNED_FILL 0.6

typedef struct RowFile
{
	BufFile *file; /* NULL until the first row comes */
	uint64 count;
	uint64 size;
} RowFile;

typedef struct Partition
{
	KeyBounds bounds;
	RowFile rows;
	RowFile probes;
	uint64 memory;
} Partition;

struct Spill
{
	MemoryContext context;
	MemoryContext scratch;
	const RowFormat *format;
	const MemoryPlan *plan;
	RowBuffer *batch;
	RowBuffer last_read;

	List *pending; /* the next one first */
	Partition *current;
	uint64 bytes_written;

	/* Of the rows being divided.  Their parts are the first that are pending. */
	Splitter *splitter;
	uint64 place;
};

static void
write_row(Spill *spill, RowFile *target, const KeyedRow *row)
{
	if (unlikely(target->file == NULL))
	{
		MemoryContext caller = MemoryContextSwitchTo(spill->context);

		target->file = BufFileCreateTemp(false);
		MemoryContextSwitchTo(caller);
	}
	BufFileWrite(target->file, (void *) row, row->size);
	target->count++;
	target->size += row->size;
	spill->bytes_written += row->size;
}

static void
rewind_file(const RowFile *source)
{
	if (source->file && BufFileSeek(source->file, 0, 0, SEEK_SET) != 0)
		ereport(ERROR, errcode_for_file_access(), errmsg("could not rewind geomq temporary file"));
}

static void
read_bytes(const RowFile *source, void *target, size_t size)
{
	if (BufFileRead(source->file, target, size) != size)
		ereport(ERROR, errcode_for_file_access(),
				errmsg("could not read from geomq temporary file"));
}

static KeyedRow *
read_row(Spill *spill, const RowFile *source)
{
	KeyedRow header;

	CHECK_FOR_INTERRUPTS();
	read_bytes(source, &header, sizeof header);
	row_buffer_clear(&spill->last_read);

	KeyedRow *row = (KeyedRow *) row_buffer_extend(&spill->last_read, header.size, 1);

	*row = header;
	read_bytes(source, row->heads, header.size - sizeof header);
	return row;
}

static void
close_file(RowFile *file)
{
	if (file->file)
		BufFileClose(file->file);
	*file = (RowFile){0};
}

/* The bounds stay, for those who keep a batch. */
static void
close_partition(Partition *partition)
{
	close_file(&partition->rows);
	close_file(&partition->probes);
}

/* The batch's buffer has the sample. */
static void
begin_division(Spill *spill, double memory, uint64 stride)
{
	MemoryContext caller = MemoryContextSwitchTo(spill->context);
	double budget = (double) spill->plan->budget;
	double depth = Min(ceil(log2(memory / (PLANNED_FILL * budget))),
					   floor(log2(budget / BUDGET_PER_PARTITION)));

	depth = Max(MIN_DEPTH, Min(depth, MAX_DEPTH));
	spill->splitter = splitter_create(spill->format, spill->batch, stride, (int) depth);
	spill->place = 0;
	for (int i = 0; i < 1 << (int) depth; i++)
		spill->pending = lcons(palloc0(sizeof(Partition)), spill->pending);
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
					 .batch = rows,
					 .last_read = row_buffer_create(BLCKSZ)};
	MemoryContextSwitchTo(caller);

	/* Where the input is sorted its start is a poor sample, and one part is divided again. */
	begin_division(spill, growth * (double) plan->budget, 1);
	FOR_EACH_ROW (row, rows)
		add_packed_row(spill, row);
	row_buffer_clear(rows);
	return spill;
}

bool
spill_pass_probe_on(Spill *spill, const KeyedRow *probe, const RowKeys *keys)
{
	ListCell *cell;

	foreach (cell, spill->pending)
	{
		Partition *partition = lfirst(cell);

		if (key_bounds_may_match(&partition->bounds, spill->format->layout, keys))
		{
			write_row(spill, &partition->probes, probe);
			return true;
		}
	}
	return false;
}

static void
divide(Spill *spill, const Partition *partition)
{
	const RowFile *source = &partition->rows;
	uint64 stride = Min(partition->memory / spill->plan->budget + 1, source->count / 2);

	for (uint64 place = 0; place < source->count; place++)
	{
		const KeyedRow *row = read_row(spill, source);

		if (place % stride == 0)
			memcpy(row_buffer_extend(spill->batch, row->size, 1), row, row->size);
	}
	begin_division(spill, (double) partition->memory, stride);
	row_buffer_clear(spill->batch);
	rewind_file(source);
	for (uint64 place = 0; place < source->count; place++)
		add_packed_row(spill, read_row(spill, source));
}

bool
spill_next_batch(Spill *spill, bool even_unprobed)
{
	Partition *next;

	row_buffer_clear(spill->batch);
	do
	{
		if (spill->current)
			close_partition(spill->current);
		if (spill->pending == NIL)
			return false;
		next = spill->current = linitial(spill->pending);
		spill->pending = list_delete_first(spill->pending);
	} while (next->rows.count == 0 || (next->probes.count == 0 && !even_unprobed));

	rewind_file(&next->rows);
	rewind_file(&next->probes);
	if (next->memory > spill->plan->budget && next->rows.count > 1)
		divide(spill, next);
	else
		read_bytes(&next->rows,
				   row_buffer_extend(spill->batch, next->rows.size, (uint32) next->rows.count),
				   next->rows.size);
	close_file(&next->rows);
	return true;
}

KeyedRow *
spill_next_probe(Spill *spill)
{
	RowFile *probes = &spill->current->probes;

	if (probes->count == 0)
		return NULL;
	probes->count--;
	return read_row(spill, probes);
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
