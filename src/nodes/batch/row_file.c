#include "postgres.h"

#include "commands/tablespace.h"
#include "miscadmin.h"
#include "pgstat.h"

#include "nodes/batch/row_file.h"

#define MOST_AT_ONCE (1 << 20)

File
temp_file_open(void)
{
	PrepareTempTablespaces();
	return OpenTemporaryFile(false);
}

void
temp_file_write(File file, const void *bytes, size_t size, uint64 offset)
{
	for (size_t done = 0; done < size; done += MOST_AT_ONCE)
	{
		int amount = (int) Min(size - done, MOST_AT_ONCE);

		CHECK_FOR_INTERRUPTS();
		if (FileWrite(file, (char *) bytes + done, amount, (off_t) (offset + done),
					  WAIT_EVENT_BUFFILE_WRITE) != amount)
			ereport(ERROR, errcode_for_file_access(),
					errmsg("could not write to file \"%s\": %m", FilePathName(file)));
	}
}

void
temp_file_read(File file, void *bytes, size_t size, uint64 offset)
{
	for (size_t done = 0; done < size; done += MOST_AT_ONCE)
	{
		int amount = (int) Min(size - done, MOST_AT_ONCE);

		CHECK_FOR_INTERRUPTS();
		if (FileRead(file, (char *) bytes + done, amount, (off_t) (offset + done),
					 WAIT_EVENT_BUFFILE_READ) != amount)
			ereport(ERROR, errcode_for_file_access(),
					errmsg("could not read file \"%s\": %m", FilePathName(file)));
	}
}

static void
write_out(RowFile *file, const void *bytes, size_t size)
{
	temp_file_write(file->file, bytes, size, file->position);
	file->position += size;
}

void
row_file_append(RowFile *file, const KeyedRow *row)
{
	if (unlikely(file->file == 0))
	{
		file->file = temp_file_open();
		file->buffer = MemoryContextAlloc(file->context, file->buffer_size);
	}
	file->count++;
	file->size += row->size;

	/* Full buffers make writes of whole pages. */
	for (size_t done = 0; done < row->size;)
	{
		size_t amount = Min(row->size - done, file->buffer_size - file->filled);

		memcpy(file->buffer + file->filled, (const char *) row + done, amount);
		done += amount;
		if ((file->filled += amount) == file->buffer_size)
		{
			write_out(file, file->buffer, file->filled);
			file->filled = 0;
		}
	}
}

void
row_file_rewind(RowFile *file)
{
	if (!file->is_being_read)
		write_out(file, file->buffer, file->filled);
	file->is_being_read = true;
	file->position = file->filled = file->consumed = 0;
}

/* Makes the buffer hold at least so many bytes that have not been consumed. */
static pg_noinline void
refill(RowFile *file, size_t needed)
{
	size_t kept = file->filled - file->consumed;

	memmove(file->buffer, file->buffer + file->consumed, kept);
	if (needed > file->buffer_size)
	{
		file->buffer = repalloc_huge(file->buffer, needed);
		file->buffer_size = needed;
	}

	size_t amount = Min(file->buffer_size - kept, file->size - file->position);

	temp_file_read(file->file, file->buffer + kept, amount, file->position);
	file->position += amount;
	file->filled = kept + amount;
	file->consumed = 0;
}

KeyedRow *
row_file_next(RowFile *file)
{
	if (file->filled - file->consumed < sizeof(KeyedRow))
		refill(file, sizeof(KeyedRow));

	uint32 size = ((KeyedRow *) (file->buffer + file->consumed))->size;

	if (file->filled - file->consumed < size)
		refill(file, size);
	file->consumed += size;
	return (KeyedRow *) (file->buffer + file->consumed - size);
}

void
row_file_read_all(RowFile *file, RowBuffer *rows)
{
	temp_file_read(file->file, row_buffer_extend(rows, file->size, (uint32) file->count),
				   file->size, 0);
}

void
row_file_close(RowFile *file)
{
	if (file->file != 0)
	{
		FileClose(file->file);
		pfree(file->buffer);
	}
	*file = (RowFile){0};
}
