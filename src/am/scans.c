#include "postgres.h"

#include "access/relscan.h"
#include "nodes/tidbitmap.h"
#include "pgstat.h"
#include "utils/snapmgr.h"

#include "am/rings.h"
#include "am/scans.h"
#include "am/search.h"

typedef struct ScanPosition
{
	Matches matches;
	bool has_searched;
	size_t next;
	Rings *rings; /* under ORDER BY */
} ScanPosition;

static IndexScanDesc
begin_scan(Relation index, int key_count, int order_count)
{
	IndexScanDesc scan = RelationGetIndexScan(index, key_count, order_count);
	ScanPosition *position = palloc0(sizeof *position);

	matches_init(&position->matches);
	scan->opaque = position;
	if (order_count > 0)
	{
		position->rings = rings_create();
		scan->xs_orderbyvals = palloc0(order_count * sizeof(Datum));
		scan->xs_orderbynulls = palloc0(order_count * sizeof(bool));
	}
	return scan;
}

static void
restart_scan(IndexScanDesc scan, ScanKey keys, int key_count, ScanKey orders, int order_count)
{
	if (keys && scan->numberOfKeys > 0)
		memmove(scan->keyData, keys, scan->numberOfKeys * sizeof *keys);
	if (orders && scan->numberOfOrderBys > 0)
		memmove(scan->orderByData, orders, scan->numberOfOrderBys * sizeof *orders);
	((ScanPosition *) scan->opaque)->has_searched = false;
}

static void
move_to_bitmap(Matches *matches)
{
	IdList *ids = &matches->ids;

	for (size_t i = 0; i < ids->count; i++)
	{
		ItemPointerData tid = id_to_tid(ids->low[i]);

		poll_sometimes(i);
		tbm_add_tuples(matches->argument, &tid, 1, (ids->low[i] & ID_RECHECK) != 0);
	}
	matches->counted += ids->count;
	ids->count = 0;
}

static void
search(IndexScanDesc scan, TIDBitmap *bitmap)
{
	ScanPosition *position = scan->opaque;

	/* Those rely on a pin to hold VACUUM off.  estimate_cost keeps them from being planned. */
	if (scan->xs_want_itup)
		elog(ERROR, "a geomq index has no index-only scans");
	pgstat_count_index_scan(scan->indexRelation);
#if PG_VERSION_NUM >= 180000
	if (scan->instrument)
		scan->instrument->nsearches++;
#endif
	position->matches.drain = bitmap ? move_to_bitmap : NULL;
	position->matches.argument = bitmap;
	if (position->rings)
		rings_start(position->rings, scan);
	else
		search_index(scan->indexRelation, scan->keyData, scan->numberOfKeys, &position->matches);
	position->has_searched = true;
	position->next = 0;
}

static bool
next_tuple(IndexScanDesc scan, ScanDirection direction)
{
	ScanPosition *position = scan->opaque;

	if (!position->has_searched)
		search(scan, NULL);
	if (position->rings)
		return rings_next(position->rings, scan);
	if (position->next == position->matches.ids.count)
		return false;

	uint64 id = position->matches.ids.low[position->next++];

	/* VACUUM may have given the TID to a new row since, which only an MVCC snapshot hides. */
	scan->xs_recheck = (id & ID_RECHECK) || !IsMVCCSnapshot(scan->xs_snapshot);
	scan->xs_heaptid = id_to_tid(id);
	return true;
}

static int64
fill_bitmap(IndexScanDesc scan, TIDBitmap *bitmap)
{
	search(scan, bitmap);
	return (int64) ((ScanPosition *) scan->opaque)->matches.counted;
}

static void
end_scan(IndexScanDesc scan)
{
	ScanPosition *position = scan->opaque;

	if (position->rings)
		rings_free(position->rings);
	host_free(position->matches.ids.low);
	pfree(position);
}

void
set_scan_callbacks(IndexAmRoutine *routine)
{
	routine->ambeginscan = begin_scan;
	routine->amrescan = restart_scan;
	routine->amgettuple = next_tuple;
	routine->amgetbitmap = fill_bitmap;
	routine->amendscan = end_scan;
}
