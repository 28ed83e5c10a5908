/*
 * Reads whole tables into builders that each stay within the memory budget.
 */
#ifndef GEOMQ_TABLE_SCAN_H
#define GEOMQ_TABLE_SCAN_H

#include "named/catalog/catalog_cache.h"
#include "named/util/progress.h"
#include "index/build/builder.h"

typedef struct TableScan
{
	NamedIndex *index;
	List *tables; /* IndexTables */
	Snapshot snapshot;
	Structure structure;
	Progress *progress;

	/* Called at least once, in the caller's memory context. */
	void (*take)(const Builder *builder, void *argument);
	void *argument;
} TableScan;

extern void table_scan_run(const TableScan *scan);

/* The same under the newest snapshot, for rows that go into the store.  Writers are locked out. */
extern void table_scan_newest(TableScan *scan);

/* Logs every row of one table in that way, unless the index needs a refresh. */
extern void table_scan_into_log(Oid store, IndexTable *table, bool removed);

#endif
