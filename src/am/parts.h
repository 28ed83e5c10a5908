/*
 * The parts of an index: immutable values in blobs, and the list of them in another.
 */
#ifndef GEOMQ_AM_PARTS_H
#define GEOMQ_AM_PARTS_H

#include "nodes/pg_list.h"

#include "am/blob.h"
#include "am/columns.h"
#include "index/build/builder.h"

/* The list ends in a zero byte, so that even an empty one takes a page. */
#define LIST_END_SIZE 1

/* The list is these one after another, the youngest first. */
typedef struct StoredPart
{
	Blob blob;
	uint32 row_count;
	uint32 build_memory;
	BlockNumber least_block; /* of its rows, in the table */
	BlockNumber greatest_block;
	uint64 pattern;
	Extent extents[FLEXIBLE_ARRAY_MEMBER];
} StoredPart;

static inline size_t
stored_part_size(const StoredPart *part)
{
	return sizeof *part + part->blob.extent_count * sizeof(Extent);
}

extern List *part_list_read(const IndexView *view);

/* Fails unless the value is of the type that the part's pattern calls for. */
extern const GeoIndex *part_open(const IndexView *view, const IndexColumns *columns,
								 const StoredPart *part, Reader *reader);

/* Opens a copy in the current memory context. */
extern const GeoIndex *part_load(const IndexView *view, const IndexColumns *columns,
								 const StoredPart *part);

/* Calls "visit" on each entry of a value.  The entry's keys last only during the call. */
extern void part_visit(const GeoIndex *value, Pattern pattern,
					   void (*visit)(const IndexEntry *entry, void *argument), void *argument);

extern Builder *part_builder_create(const IndexColumns *columns, Pattern pattern);

static inline void
part_builder_add(Builder *builder, const IndexEntry *entry)
{
	RowFacts facts = {.id.low = key_from_int((int64) entry->id).head};

	builder_add(builder, &facts, &entry->piece, true);
}

#endif
