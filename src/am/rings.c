#include "postgres.h"

#include "access/relscan.h"
#include "miscadmin.h"
#include "utils/fmgrprotos.h"
#include "utils/geo_decls.h"
#include "utils/memutils.h"

#include "am/part_cache.h"
#include "am/pending.h"
#include "am/rings.h"
#include "am/search.h"
#include "core/geometry/distance.h"
#include "index/query/nearest.h"

#define FIRST_DEPTH 12

typedef enum Stage
{
	STAGE_FINITE,
	STAGE_NOT_FINITE, /* the executor puts infinity before NaN */
	STAGE_NULL        /* kept from its queue, where some releases lose a row's TID */
} Stage;

typedef struct Candidate
{
	double distance; /* as the operator has it; if not finite, only a lower bound */
	uint64 id;
} Candidate;

struct Rings
{
	MemoryContext context; /* of one ring */
	Point center;
	uint32 dimension;
	const ScanQuery *query;

	uint64 depth; /* the rows that each part is asked for */
	double inner; /* a ring includes its inner radius, but not the outer */
	double outer;
	Stage stage;

	Candidate *rows;
	size_t count;
	size_t capacity;
	size_t next;
};

Rings *
rings_create(void)
{
	Rings *rings = palloc0(sizeof *rings);

	rings->context =
		AllocSetContextCreate(CurrentMemoryContext, "geomq ring", ALLOCSET_DEFAULT_SIZES);
	return rings;
}

void
rings_free(Rings *rings)
{
	MemoryContextDelete(rings->context);
	pfree(rings);
}

static bool
has_finite_center(IndexScanDesc scan)
{
	const Point *center = DatumGetPointP(scan->orderByData->sk_argument);

	return !(scan->orderByData->sk_flags & SK_ISNULL) && isfinite(center->x) && isfinite(center->y);
}

void
rings_start(Rings *rings, IndexScanDesc scan)
{
	*rings = (Rings){.context = rings->context, .depth = FIRST_DEPTH, .outer = INFINITY};
	if (has_finite_center(scan))
	{
		rings->center = *DatumGetPointP(scan->orderByData->sk_argument);
		rings->outer = 0;
	}
}

static void
add_candidate(Rings *rings, uint64 id, double distance)
{
	RESERVE(rings->rows, rings->capacity, rings->count + 1);
	rings->rows[rings->count++] = (Candidate){distance, id};
}

static double
distance_to(const Rings *rings, double x, double y)
{
	Point point = {x, y};

	return DatumGetFloat8(DirectFunctionCall2(point_distance, PointPGetDatum(&point),
											  PointPGetDatum(&rings->center)));
}

/* The axis of the points' x; or -1 if entries of this pattern have no place or cannot match. */
static int
prepare_probe(const Rings *rings, Pattern pattern, Probe *probe)
{
	PatternAxes axes = pattern_axes(rings->query->columns, pattern);
	PatternProbe asked;

	scan_query_probe(rings->query, pattern, &asked);
	*probe = asked.probe;
	probe_widen(probe, axes.count);
	for (uint32 axis = 0; asked.may_match && axis < axes.count; axis++)
		if (axes.dimensions[axis] == (int) rings->dimension)
			return (int) axis;
	return -1;
}

static void
add_pending(const IndexView *view, Rings *rings)
{
	PendingCursor cursor;
	IndexEntry entry;
	Probe probe;
	int pattern = -1;
	int axis = -1;

	pending_begin(&cursor, view, false);
	while (pending_next(&cursor, &entry))
	{
		if (unlikely(entry.pattern != pattern))
			axis = prepare_probe(rings, pattern = entry.pattern, &probe);
		if (axis >= 0 && probe_matches_entry(&probe, &entry))
			add_candidate(rings, entry.id,
						  distance_to(rings, key_to_double(entry.piece.spans[axis].lo.key),
									  key_to_double(entry.piece.spans[axis + 1].lo.key)));
	}
}

/* Where a part is cut off, the ring must end: a little before, as the operator rounds. */
static void
add_part(Rings *rings, const GeoIndex *value, Probe *probe, uint32 axis)
{
	Key x = key_from_double(rings->center.x);
	Key y = key_from_double(rings->center.y);
	Neighbour *rows;

	probe->spans[axis] = span_between(x, x);
	probe->spans[axis + 1] = span_between(y, y);

	size_t count =
		parts_nearest(&(PartSet){1, &(IndexPart){value}}, probe, &(Metric){MEASURE_PLANE, axis},
					  rings->depth, distance_ceiling(distance_ceiling(rings->outer)), &rows);

	for (const Neighbour *row = rows; row < rows + count; row++)
		add_candidate(rings, key_to_int((Key){.head = row->id.low}),
					  distance_to(rings, row->nearest.from[0], row->nearest.from[1]));
	if (count == rings->depth)
	{
		double furthest = rings->rows[rings->count - 1].distance;

		rings->outer = Min(rings->outer, furthest * (1 - DISTANCE_ERROR) - DBL_MIN);
	}
}

static void
search_ring(const IndexView *view, void *argument)
{
	Rings *rings = argument;
	ListCell *cell;

	rings->count = 0;
	rings->outer = INFINITY;
	add_pending(view, rings);
	foreach (cell, cached_parts(view))
	{
		Probe probe;
		int axis = prepare_probe(rings, ((StoredPart *) lfirst(cell))->pattern, &probe);

		CHECK_FOR_INTERRUPTS();
		if (axis >= 0)
			add_part(rings, cached_value(view, foreach_current_index(cell)), &probe, axis);
	}
}

#define ST_SORT sort_by_distance
#define ST_ELEMENT_TYPE Candidate
#define ST_COMPARE(a, b) COMPARE((a)->distance, (b)->distance)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static void
find_ring(Rings *rings, Relation index)
{
	size_t kept = 0;

	rings->inner = rings->outer;
	view_read(index, search_ring, rings);
	rings->outer = Max(rings->outer, rings->inner);
	rings->depth *= 4;
	for (const Candidate *row = rings->rows; row < rings->rows + rings->count; row++)
		if (row->distance >= rings->inner && row->distance < rings->outer)
			rings->rows[kept++] = *row;
	rings->count = kept;
	sort_by_distance(rings->rows, kept);
}

static void
find_the_rest(Rings *rings, IndexScanDesc scan, ScanQuery *query)
{
	uint32 column = 3U << rings->dimension;
	bool has_center = !(scan->orderByData->sk_flags & SK_ISNULL);
	Matches matches;

	rings->stage = has_center ? rings->stage + 1 : STAGE_NULL;
	if (rings->stage == STAGE_NOT_FINITE)
	{
		query->refuses_null |= column;
		query->refuses_placed |= has_finite_center(scan) ? column : 0;
	}
	else if (has_center)
	{
		query->refuses_void |= column;
		query->refuses_placed |= column;
	}
	matches_init(&matches);
	search_query(scan->indexRelation, query, &matches);
	for (size_t i = 0; i < matches.ids.count; i++)
		add_candidate(rings, matches.ids.low[i] & ~ID_RECHECK, INFINITY);
}

static void
go_further(Rings *rings, IndexScanDesc scan)
{
	MemoryContextReset(rings->context);

	MemoryContext caller = MemoryContextSwitchTo(rings->context);
	IndexColumns columns = cached_columns(scan->indexRelation);
	ScanQuery query;

	scan_query_read(&columns, scan->keyData, scan->numberOfKeys, &query);
	rings->query = &query;
	rings->dimension = columns.each[scan->orderByData->sk_attno - 1].dimension;
	rings->rows = NULL;
	rings->count = rings->capacity = rings->next = 0;
	if (isfinite(rings->outer))
		find_ring(rings, scan->indexRelation);
	else
		find_the_rest(rings, scan, &query);
	rings->query = NULL;
	MemoryContextSwitchTo(caller);
}

bool
rings_next(Rings *rings, IndexScanDesc scan)
{
	Assert(scan->numberOfOrderBys == 1);
	while (rings->next == rings->count)
	{
		if (rings->stage == STAGE_NULL)
			return false;
		go_further(rings, scan);
	}

	const Candidate *row = &rings->rows[rings->next++];

	scan->xs_heaptid = id_to_tid(row->id);
	scan->xs_orderbyvals[0] = Float8GetDatum(row->distance);
	scan->xs_orderbynulls[0] = rings->stage == STAGE_NULL;
	scan->xs_recheckorderby = rings->stage == STAGE_NOT_FINITE;
	scan->xs_recheck = scan->numberOfKeys > 0;
	return true;
}
