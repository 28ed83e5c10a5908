#include "postgres.h"

#include "access/detoast.h"
#include "access/xact.h"
#include "utils/snapmgr.h"

#include "named/storage/manifest.h"

#define MANIFEST_VERSION 1

/* The details of a manifest's row.  The open writers follow, then the parts. */
enum
{
	DETAIL_VERSION,
	DETAIL_STRUCTURE,
	DETAIL_FOLDER,
	DETAIL_FOLDER_NUMBER,
	DETAIL_NEXT_WRITER,
	DETAIL_OPEN_COUNT,
	FIXED_DETAILS
};

Manifest *
manifest_read(Store *store, int64 least)
{
	store_seek_rows(store, WRITER_MANIFEST, least, PG_INT64_MAX);
	if (!store_next(store, BackwardScanDirection))
		return NULL;

	int count;
	const int64 *details = store_details(store, &count);

	if (details[DETAIL_VERSION] > MANIFEST_VERSION)
		ereport(ERROR,
				(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				 errmsg("the named index was written by a newer release of geomq"),
				 errhint("Upgrade geomq, or call geomq_refresh_index with rebuild => true.")));
	if (count <= FIXED_DETAILS || (uint64) details[DETAIL_STRUCTURE] >= STRUCTURE_COUNT ||
		(uint64) details[DETAIL_OPEN_COUNT] >= (uint64) (count - FIXED_DETAILS))
		store_fail_damaged(store, "Its manifest is malformed.");

	Manifest *manifest = palloc(sizeof *manifest);
	size_t size = (count - FIXED_DETAILS) * sizeof(int64);
	int64 *lists = memcpy(palloc(size), details + FIXED_DETAILS, size);
	int open_count = (int) details[DETAIL_OPEN_COUNT];

	*manifest = (Manifest){.number = store_key(store).number,
						   .place = store->slot->tts_tid,
						   .structure = (Structure) details[DETAIL_STRUCTURE],
						   .folder = {details[DETAIL_FOLDER], details[DETAIL_FOLDER_NUMBER]},
						   .next_writer = details[DETAIL_NEXT_WRITER],
						   .open_count = open_count,
						   .open_writers = lists,
						   .part_count = count - FIXED_DETAILS - open_count,
						   .parts = lists + open_count};
	return manifest;
}

/* The 64-bit form of an id that is within 2^31 of the given one. */
static int64
widen(TransactionId id, int64 near)
{
	return near + (int32) (id - (TransactionId) near);
}

Manifest *
manifest_begin(Structure structure, int64 last_number)
{
	Manifest *manifest = palloc(sizeof *manifest);
	int64 self = current_writer();
	Snapshot now = GetLatestSnapshot();

	*manifest = (Manifest){.number = last_number,
						   .structure = structure,
						   .folder = {self, next_entry_number()},
						   .next_writer = widen(now->xmax, self),
						   .open_count = (int) now->xcnt,
						   .open_writers = palloc(now->xcnt * sizeof(int64))};
	for (int i = 0; i < manifest->open_count; i++)
		manifest->open_writers[i] = widen(now->xip[i], self);
	return manifest;
}

StoredValue *
manifest_add_part(Store *store, Manifest *manifest, const Builder *builder, bool removed)
{
	StoredValue *part = palloc(sizeof *part);

	*part = store_insert_value(store, (RowKey){WRITER_PARTS, ++manifest->number}, builder, removed,
							   GetCurrentCommandId(true));
	return part;
}

void
manifest_write(Store *store, Manifest *manifest, List *parts)
{
	int64 *details =
		palloc((FIXED_DETAILS + manifest->open_count + list_length(parts)) * sizeof(int64));
	int count = FIXED_DETAILS;
	ListCell *cell;

	details[DETAIL_VERSION] = MANIFEST_VERSION;
	details[DETAIL_STRUCTURE] = manifest->structure;
	details[DETAIL_FOLDER] = manifest->folder.writer;
	details[DETAIL_FOLDER_NUMBER] = manifest->folder.number;
	details[DETAIL_NEXT_WRITER] = manifest->next_writer;
	details[DETAIL_OPEN_COUNT] = manifest->open_count;
	for (int i = 0; i < manifest->open_count; i++)
		details[count++] = manifest->open_writers[i];
	foreach (cell, parts)
		details[count++] = ((StoredValue *) lfirst(cell))->key.number;
	store_insert_details(store, (RowKey){WRITER_MANIFEST, ++manifest->number}, details, count);
}

List *
manifest_parts(Store *store, const Manifest *manifest)
{
	List *parts = NIL;

	for (int i = 0; i < manifest->part_count; i++)
	{
		StoredValue part = store_find_part(store, manifest->parts[i]);

		parts = lappend(parts, stored_value_copy(&part));
	}
	return parts;
}

static int
compare_keys(const void *a, const void *b)
{
	return row_key_compare(*(const RowKey *) a, *(const RowKey *) b);
}

static bool
visit_scan(Store *store, EntryVisitor visit, void *argument)
{
	while (store_next(store, ForwardScanDirection))
	{
		StoredValue entry = store_value(store);

		if (!visit(&entry, argument))
			return false;
	}
	return true;
}

void
manifest_visit_log(Store *store, const Manifest *manifest, int64 first_own, EntryVisitor visit,
				   void *argument)
{
	/* A fold sees entries as they commit, and must not chase them for ever. */
	int64 last_writer = store->snapshot == SnapshotSelf
							? (int64) U64FromFullTransactionId(ReadNextFullTransactionId())
							: PG_INT64_MAX;

	/* Writers that are sought one by one, each with its first entry of interest. */
	RowKey *starts = palloc((manifest->open_count + 2) * sizeof(RowKey));
	int count = 0;

	for (int i = 0; i < manifest->open_count; i++)
		starts[count++] = (RowKey){manifest->open_writers[i], 0};
	starts[count++] = manifest->folder;
	if (first_own > 0)
		starts[count++] = (RowKey){current_writer_if_any(), first_own};
	qsort(starts, count, sizeof(RowKey), compare_keys);

	int64 next = manifest->next_writer;

	for (int i = 0; i < count; i++)
	{
		int64 writer = starts[i].writer;

		if (i + 1 < count && starts[i + 1].writer == writer)
			continue;
		if (next < writer)
		{
			store_seek_writers(store, next, writer - 1);
			if (!visit_scan(store, visit, argument))
				return;
		}
		next = Max(next, writer + 1);
		store_seek_rows(store, writer, starts[i].number, PG_INT64_MAX);
		if (!visit_scan(store, visit, argument))
			return;
	}
	store_seek_writers(store, next, last_writer);
	visit_scan(store, visit, argument);
}

bool
totals_add(const StoredValue *value, void *totals)
{
	LogTotals *sums = totals;

	sums->values++;
	sums->rows += value->rows;
	sums->removed_rows += value->removed ? value->rows : 0;
	sums->memory += value->memory;
	sums->bytes += (int64) toast_raw_datum_size(value->value) - VARHDRSZ;
	return true;
}
