/*
 * A temporary file of rows, written once and then read in order.  Unlike a BufFile it
 * has a buffer of any size, and hands out rows where they lie in that.
 */
#ifndef GEOMQ_ROW_FILE_H
#define GEOMQ_ROW_FILE_H

#include "storage/fd.h"

#include "nodes/batch/keyed_row.h"

/* Starts zeroed, but for the first two fields. */
typedef struct RowFile
{
	MemoryContext context;
	size_t buffer_size;

	uint64 count;
	uint64 size;
	File file; /* 0 until it is opened */
	bool is_being_read;
	uint64 position; /* in the file, of the next read or write */
	char *buffer;
	size_t filled;
	size_t consumed;
} RowFile;

extern void row_file_append(RowFile *file, const KeyedRow *row);

/* To be called before reading. */
extern void row_file_rewind(RowFile *file);

/* There must be one.  It lasts until the next is read. */
extern KeyedRow *row_file_next(RowFile *file);

extern void row_file_read_all(RowFile *file, RowBuffer *rows);
extern void row_file_close(RowFile *file);

/* A whole read or write of any temporary file, or an error. */
extern void temp_file_write(File file, const void *bytes, size_t size, uint64 offset);
extern void temp_file_read(File file, void *bytes, size_t size, uint64 offset);
extern File temp_file_open(void);

#endif
