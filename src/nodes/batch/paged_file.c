#include "postgres.h"

#include "nodes/batch/paged_file.h"
#include "nodes/batch/row_file.h"

#define BLOCK_SIZE 2048

/* A block runs on into the next, so that no read of the core has to join two. */
#define SLOT_SIZE (BLOCK_SIZE + READER_WINDOW)

#define NO_BLOCK PG_UINT64_MAX

struct PagedFile
{
	MemoryContext context;
	File file;
	uint64 size;

	/* A block has one slot that it can be in.  The pages of unused slots are never touched. */
	uint32 slot_count;
	uint64 *blocks;
	uint8 *slots;
};

typedef struct PagedReader
{
	Reader reader;
	PagedFile *file;
	uint64 start;
} PagedReader;

PagedFile *
paged_file_create(size_t cache_size)
{
	PagedFile *file = palloc0(sizeof *file);

	file->context = CurrentMemoryContext;
	file->slot_count = (uint32) (cache_size / (SLOT_SIZE + sizeof(uint64)));
	file->slots = palloc_extended((size_t) file->slot_count * SLOT_SIZE, MCXT_ALLOC_HUGE);
	file->blocks = palloc(file->slot_count * sizeof(uint64));
	for (uint32 slot = 0; slot < file->slot_count; slot++)
		file->blocks[slot] = NO_BLOCK;
	file->file = temp_file_open();
	return file;
}

void
paged_file_close(PagedFile *file)
{
	FileClose(file->file);
}

uint64
paged_file_size(const PagedFile *file)
{
	return file->size;
}

/* Each addition starts a block, so that a cached block never changes.  Returns its offset. */
static uint64
append(PagedFile *file, const void *bytes, size_t size)
{
	uint64 start = TYPEALIGN64(BLOCK_SIZE, file->size);

	temp_file_write(file->file, bytes, size, start);
	file->size = size > 0 ? start + size : file->size;
	return start;
}

static pg_noinline void
load_block(PagedFile *file, size_t slot, uint64 block)
{
	file->blocks[slot] = NO_BLOCK;
	temp_file_read(file->file, file->slots + slot * SLOT_SIZE,
				   Min(SLOT_SIZE, file->size - block * BLOCK_SIZE), block * BLOCK_SIZE);
	file->blocks[slot] = block;
}

static inline const uint8 *
byte_at(PagedFile *file, uint64 offset)
{
	uint64 block = offset / BLOCK_SIZE;
	size_t slot = block % file->slot_count;

	if (unlikely(file->blocks[slot] != block))
		load_block(file, slot, block);
	return file->slots + slot * SLOT_SIZE + offset % BLOCK_SIZE;
}

static const uint8 *
fetch(Reader *reader, uint32 offset)
{
	PagedReader *paged = (PagedReader *) reader;

	return byte_at(paged->file, paged->start + offset);
}

static RowIndex *
add_index(PagedFile *file, const RowIndex *index)
{
	RowIndex *moved = palloc(sizeof *moved);
	ListCell *cell;

	*moved = (RowIndex){.row_count = index->row_count};
	foreach (cell, index->classes)
	{
		RowClass *class = memcpy(palloc(sizeof(RowClass)), lfirst(cell), sizeof(RowClass));
		const Reader *value = class->index->reader;
		PagedReader *paged = palloc(sizeof *paged);

		*paged = (PagedReader){.reader = {.fetch = fetch, .size = value->size},
							   .file = file,
							   .start = append(file, value->flat, value->size)};
		class->index = index_from_reader(&paged->reader);
		moved->classes = lappend(moved->classes, class);
	}
	return moved;
}

Batch *
paged_file_add(PagedFile *file, const Batch *batch, bool with_rows)
{
	MemoryContext caller = MemoryContextSwitchTo(file->context);
	Batch *moved = palloc(sizeof *moved);
	ListCell *cell;

	Assert(!batch->format->layout->has_ranks);
	*moved =
		(Batch){.format = batch->format,
				.file = file,
				.file_offset = append(file, batch->rows.bytes, with_rows ? batch->rows.size : 0)};
	foreach (cell, batch->indexes)
		moved->indexes = lappend(moved->indexes, add_index(file, lfirst(cell)));
	MemoryContextSwitchTo(caller);
	return moved;
}

const KeyedRow *
paged_row(const Batch *batch, uint64 id)
{
	uint64 start = batch->file_offset + id;
	uint32 size = ((const KeyedRow *) byte_at(batch->file, start))->size;
	uint8 *copy = host_alloc(size);

	for (uint32 done = 0; done < size;)
	{
		uint32 amount = Min(size - done, BLOCK_SIZE - (uint32) ((start + done) % BLOCK_SIZE));

		memcpy(copy + done, byte_at(batch->file, start + done), amount);
		done += amount;
	}
	return (const KeyedRow *) copy;
}
