/*
 * Blobs in pages: writing them to free space, and reading them whole or as the core asks.
 */
#ifndef GEOMQ_AM_BLOB_H
#define GEOMQ_AM_BLOB_H

#include "am/page.h"
#include "core/format/reader.h"

/* The blocks that nothing uses.  It is worked out for each merge, and never stored. */
typedef struct FreeSpace
{
	BlockNumber block_count;
	BlockNumber next; /* no free block is lower */
	uint64 *used;     /* a bit for each block */
} FreeSpace;

/* All blocks but the metapage start free. */
extern FreeSpace free_space_create(BlockNumber block_count);
extern void free_space_mark(FreeSpace *space, BlockNumber first, uint32 count);
extern void free_space_mark_blob(FreeSpace *space, const Blob *blob, const Extent *extents);

/* The lowest free block, or P_NEW. */
extern BlockNumber free_space_take(FreeSpace *space);

extern uint32 blob_page_count(const Blob *blob);

/* Takes the blob's stamp and size, and fills in the rest.  Returns its extents. */
extern Extent *blob_write(Relation index, FreeSpace *space, Blob *blob, const void *bytes);

extern uint8 *blob_read(const IndexView *view, const Blob *blob, const Extent *extents);

typedef struct BlobReader
{
	Reader reader;
	const IndexView *view; /* to be set before each use */
	Blob blob;
	Extent *extents;
	uint64 serial; /* tells its chunks from those of every other reader in this process */
} BlobReader;

/* Copies the extents. */
extern BlobReader *blob_reader_create(const Blob *blob, const Extent *extents);

#endif
