/*
 * Which parts make up an index, and which log entries they already hold.
 *
 * Entries commit in any order, so the second is a snapshot of sorts: all are
 * folded but those of writers from "next_writer" on, those of the writers that
 * were still open, and those that the folder itself wrote afterwards.
 */
#ifndef GEOMQ_MANIFEST_H
#define GEOMQ_MANIFEST_H

#include "named/storage/store.h"

typedef struct Manifest
{
	int64 number; /* above those of its parts, and of earlier manifests */
	ItemPointerData place;
	Structure structure;
	RowKey folder; /* its first entry that is not folded */
	int64 next_writer;
	int open_count;
	int64 *open_writers;
	int part_count;
	int64 *parts;
} Manifest;

/* The one that the store's snapshot sees, unless its number is below "least"; else NULL. */
extern Manifest *manifest_read(Store *store, int64 least);

/* A manifest with no parts that takes all entries visible at this moment as folded. */
extern Manifest *manifest_begin(Structure structure, int64 last_number);

/* Numbers the manifest and stores it with the given StoredValues as its parts. */
extern void manifest_write(Store *store, Manifest *manifest, List *parts);

/* Stores a new part for a manifest that has been begun. */
extern StoredValue *manifest_add_part(Store *store, Manifest *manifest, const Builder *builder,
									  bool removed);

/* Copies of the parts, as StoredValues. */
extern List *manifest_parts(Store *store, const Manifest *manifest);

/* Returns whether to go on. */
typedef bool (*EntryVisitor)(const StoredValue *entry, void *argument);

/* Visits the entries that are not folded, in order of key; of one's own, those from a number on. */
extern void manifest_visit_log(Store *store, const Manifest *manifest, int64 first_own,
							   EntryVisitor visit, void *argument);

typedef struct LogTotals
{
	int64 values;
	int64 rows; /* added and removed */
	int64 removed_rows;
	int64 memory;
	int64 bytes;
} LogTotals;

/* An EntryVisitor that adds to a LogTotals. */
extern bool totals_add(const StoredValue *value, void *totals);

static inline bool
manifest_equal(const Manifest *a, const Manifest *b)
{
	return a->number == b->number && row_key_compare(a->folder, b->folder) == 0;
}

#endif
