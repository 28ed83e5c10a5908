/*
 * The pending list: recent entries, in the order in which they came.
 */
#ifndef GEOMQ_AM_PENDING_H
#define GEOMQ_AM_PENDING_H

#include "am/columns.h"
#include "am/page.h"

#define MAX_PACKED_ENTRY (sizeof(uint64) + MAX_AXES * (1 + 2 * (sizeof(uint64) + 1 + MAX_TAIL)))

/* Returns the size.  Entries are equal if and only if these bytes are. */
extern size_t entry_pack(const IndexEntry *entry, uint8 *bytes);

/* True if this has sealed a page. */
extern bool pending_append(Relation index, const IndexEntry *entry);

/* Seals the last page, unless it is empty. */
extern void pending_seal(Relation index);

typedef struct PendingCursor
{
	const IndexView *view;
	uint64 number; /* of the next page */
	uint64 end_number;
	BlockNumber block; /* of the next page */
	BlockNumber current_block;
	const uint8 *next;
	const uint8 *end;
	uint8 contents[CONTENTS_CAPACITY + MAX_PACKED_ENTRY];
} PendingCursor;

extern void pending_begin(PendingCursor *cursor, const IndexView *view, bool sealed_only);

/* Goes to the start of the next page. */
extern bool pending_next_page(PendingCursor *cursor);

/* The entry's keys last until the next call. */
extern bool pending_next(PendingCursor *cursor, IndexEntry *entry);

#endif
