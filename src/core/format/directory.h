/*
 * The directory says what a value holds and where its columns are.
 *
 * It is a sequence of varints.  Each stored type has one "serde" function,
 * which both serializes and deserializes its entries, so the two cannot drift
 * apart.  Reading checks every number against the limit given with it.
 */
#ifndef GEOMQ_DIRECTORY_H
#define GEOMQ_DIRECTORY_H

#include "core/format/writer.h"

/* Positions, and twice a position, fit 32 bits with room to spare. */
#define MAX_COLUMN_COUNT (UINT32_C(1) << 30)

typedef struct Directory
{
	uint32_t version; /* of the format */
	Writer *writer;   /* set when writing */

	Reader *reader; /* these when reading */
	const uint8_t *next;
	const uint8_t *end;
	uint32_t body_size;
} Directory;

extern void serde_u64(Directory *directory, uint64_t *value);

/* Returns the value written or read, which is at most "greatest". */
extern uint32_t serde_number(Directory *directory, uint32_t value, uint32_t greatest);

/* Writes or reads an integer, bool or enum variable. */
#define SERDE(directory, variable, greatest)                                                       \
	((variable) = serde_number(directory, variable, greatest))

extern void serde_column(Directory *directory, Column *column);

/* For a column made by write_unpacked. */
extern void serde_unpacked(Directory *directory, Column *column, uint32_t width);

/* The struct itself when writing; a new, zeroed one when reading. */
static inline void *
serde_struct(Directory *directory, void *object, size_t size)
{
	return directory->writer ? object : alloc_zeroed(size);
}

/* The same for one that may be NULL. */
static inline void *
serde_optional(Directory *directory, void *object, size_t size)
{
	return serde_number(directory, object != NULL, 1) ? serde_struct(directory, object, size)
													  : NULL;
}

#endif
