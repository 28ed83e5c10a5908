/*
 * What a backend's own memory holds of one stored value: some of its blocks, or
 * all of it in one flat buffer.  When either comes and goes is the cache's decision.
 */
#ifndef GEOMQ_CACHE_BLOCKS_H
#define GEOMQ_CACHE_BLOCKS_H

#include "core/format/reader.h"
#include "pg/value/toast.h"

/* A block runs on into the next, so that no read has to join two. */
#define BLOCK_CAPACITY (READER_BLOCK_SIZE + READER_WINDOW)

typedef struct BlockSlot
{
	uint8 *bytes; /* NULL unless the block is in memory */
	bool recently_used;
} BlockSlot;

typedef struct ValueCopy
{
	Reader reader;
	ToastPointer pointer;
	MemoryContext context; /* holds all that the copy allocates */

	void *flat_allocation; /* if not NULL, reader.flat points into it */

	BlockSlot *slots; /* NULL until a block is loaded */
	uint32 slot_count;
	uint32 loaded_count;
	uint32 clock_hand;
} ValueCopy;

/* Leaves reader.fetch to the caller. */
extern void copy_init(ValueCopy *copy, const ToastPointer *pointer, MemoryContext context);

/* The byte at this offset, or NULL if its block is not in memory. */
static inline const uint8 *
copy_find(ValueCopy *copy, uint32 offset)
{
	if (copy->slots == NULL)
		return NULL;

	BlockSlot *slot = &copy->slots[offset / READER_BLOCK_SIZE];

	slot->recently_used = true;
	return slot->bytes ? slot->bytes + offset % READER_BLOCK_SIZE : NULL;
}

/* An error in either leaves the copy as it was. */
extern void copy_load_block(ValueCopy *copy, uint32 offset);

/* False if there is no memory for an uncompressed value, which can do without. */
extern bool copy_load_flat(ValueCopy *copy);

/* Frees a block that has not been used lately.  There must be one in memory. */
extern void copy_drop_block(ValueCopy *copy);

/* Frees the flat buffer and every block. */
extern void copy_drop_all(ValueCopy *copy);

#endif
