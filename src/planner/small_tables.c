/*
 * PostgreSQL takes a table that was never analyzed for ten full pages, and
 * autovacuum never analyzes a table of one row.  A table that holds one index
 * would count as 1,360 of them, and every join with it as that much larger:
 * enough for JIT, and for hashing a whole table to find ten rows in it.
 */
#include "postgres.h"

#include "access/table.h"
#include "access/tableam.h"
#include "catalog/pg_class.h"
#include "optimizer/cost.h"
#include "storage/bufmgr.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "planner/small_tables.h"

#define ASSUMED_PAGES 10

bool
table_size_is_assumed(const RelOptInfo *rel, const RangeTblEntry *entry)
{
	return entry->rtekind == RTE_RELATION && rel->pages == ASSUMED_PAGES && !entry->inh &&
		   entry->tablesample == NULL &&
		   (entry->relkind == RELKIND_RELATION || entry->relkind == RELKIND_MATVIEW);
}

/* SnapshotSelf takes no predicate lock, so planning causes no serialization failure. */
static double
count_rows(Relation table)
{
	TupleTableSlot *slot = table_slot_create(table, NULL);
	TableScanDesc scan = table_beginscan(table, SnapshotSelf, 0, NULL);
	double count = 0;

	while (table_scan_getnextslot(scan, ForwardScanDirection, slot))
		count++;
	table_endscan(scan);
	ExecDropSingleTupleTableSlot(slot);
	return count;
}

static void
correct_paths(PlannerInfo *root, RelOptInfo *rel, List *paths)
{
	ListCell *cell;

	foreach (cell, paths)
	{
		Path *path = lfirst(cell);

		if (path->param_info)
			path->param_info->ppi_rows = Min(path->param_info->ppi_rows, rel->rows);
		if (path->pathtype == T_SeqScan)
			cost_seqscan(path, root, rel, path->param_info);
		path->rows = Min(path->rows, rel->rows);
	}
}

void
table_use_real_size(PlannerInfo *root, RelOptInfo *rel, const RangeTblEntry *entry)
{
	Assert(table_size_is_assumed(rel, entry));

	Relation table = table_open(entry->relid, NoLock);
	BlockNumber pages = RelationGetNumberOfBlocks(table);

	if (pages < ASSUMED_PAGES)
	{
		rel->pages = pages;
		rel->tuples = count_rows(table);
		set_baserel_size_estimates(root, rel);
		correct_paths(root, rel, rel->pathlist);
		correct_paths(root, rel, rel->partial_pathlist);
	}
	table_close(table, NoLock);
}
