#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "am/pending.h"
#include "am/scan_query.h"
#include "am/search.h"
#include "index/model/row_decode.h"

#define FIRST_ID_CAPACITY 64

/* A part's directory, a few kilobytes, in a memory context of its own. */
typedef struct OpenPart
{
	BlobReader *source;
	const GeoIndex *value;
} OpenPart;

/*
 * In rd_amcache, which PostgreSQL frees at any invalidation.  What it points to is
 * in a child of rd_indexcxt, which is deleted when the cache is next made.
 */
typedef struct IndexCache
{
	IndexColumns columns;
	struct CachedList *list;
} IndexCache;

typedef struct CachedList
{
	MemoryContext context;
	uint64 stamp;
	List *parts;
	OpenPart open[FLEXIBLE_ARRAY_MEMBER]; /* each from its first use on */
} CachedList;

typedef struct IndexSearch
{
	ScanQuery query;
	Matches *matches;
} IndexSearch;

static IndexCache *
cache_of(Relation index)
{
	if (unlikely(index->rd_amcache == NULL))
	{
		IndexCache cache = {.list = NULL};

		columns_describe(index, &cache.columns);
		MemoryContextDeleteChildren(index->rd_indexcxt);
		index->rd_amcache =
			memcpy(MemoryContextAlloc(index->rd_indexcxt, sizeof cache), &cache, sizeof cache);
	}
	return index->rd_amcache;
}

IndexColumns
cached_columns(Relation index)
{
	return cache_of(index)->columns;
}

void
forget_cache(Relation index)
{
	if (index->rd_amcache)
		pfree(index->rd_amcache);
	index->rd_amcache = NULL;
}

/* Both lists are in falling order of stamps. */
static void
keep_open_parts(const CachedList *old, CachedList *list)
{
	for (int from = 0, to = 0; from < list_length(old->parts) && to < list_length(list->parts);)
	{
		uint64 old_stamp = ((StoredPart *) list_nth(old->parts, from))->blob.stamp;
		uint64 new_stamp = ((StoredPart *) list_nth(list->parts, to))->blob.stamp;

		if (old_stamp == new_stamp && old->open[from].value)
		{
			list->open[to] = old->open[from];
			MemoryContextSetParent(GetMemoryChunkContext(old->open[from].source), list->context);
		}
		from += old_stamp >= new_stamp;
		to += new_stamp >= old_stamp;
	}
}

/* Here and below, a context joins the cache only once it is complete. */
static CachedList *
list_of(const IndexView *view)
{
	IndexCache *cache = cache_of(view->index);

	if (likely(cache->list && cache->list->stamp == view->meta.list.stamp))
		return cache->list;

	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "geomq list of parts", ALLOCSET_SMALL_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	List *parts = part_list_read(view);
	CachedList *list = palloc0(sizeof *list + list_length(parts) * sizeof(OpenPart));

	MemoryContextSwitchTo(caller);
	*list = (CachedList){context, view->meta.list.stamp, parts};
	if (cache->list)
	{
		keep_open_parts(cache->list, list);
		MemoryContextDelete(cache->list->context);
	}
	MemoryContextSetParent(context, view->index->rd_indexcxt);
	return cache->list = list;
}

static const GeoIndex *
value_of(const IndexView *view, const IndexColumns *columns, CachedList *list, int number)
{
	OpenPart *open = &list->open[number];

	if (unlikely(open->value == NULL))
	{
		const StoredPart *part = list_nth(list->parts, number);
		MemoryContext context =
			AllocSetContextCreate(CurrentMemoryContext, "geomq open part", ALLOCSET_SMALL_SIZES);
		MemoryContext caller = MemoryContextSwitchTo(context);

		open->source = blob_reader_create(&part->blob, part->extents);
		open->source->view = view;
		open->value = part_open(view, columns, part, &open->source->reader);
		MemoryContextSwitchTo(caller);
		MemoryContextSetParent(context, list->context);
	}
	open->source->view = view;
	return open->value;
}

void
matches_init(Matches *matches)
{
	*matches = (Matches){.drain = NULL};
	RESERVE(matches->ids.low, matches->ids.low_capacity, FIRST_ID_CAPACITY);
}

static void
search_pending(const IndexView *view, const ScanQuery *query, IdList *ids)
{
	PendingCursor cursor;
	IndexEntry entry;
	PatternProbe asked = {.may_match = false};
	int pattern = -1;

	pending_begin(&cursor, view, false);
	while (pending_next(&cursor, &entry))
	{
		if (unlikely(entry.pattern != pattern))
		{
			pattern = entry.pattern;
			scan_query_probe(query, pattern, &asked);
		}
		if (asked.may_match && probe_matches_entry(&asked.probe, &entry))
		{
			RESERVE(ids->low, ids->low_capacity, ids->count + 1);
			ids->low[ids->count++] = entry.id | (asked.is_exact ? 0 : ID_RECHECK);
		}
	}
}

/* The pages that are reused soonest come first: the pending list, then the young parts. */
static void
search_view(const IndexView *view, void *argument)
{
	const ScanQuery *query = &((IndexSearch *) argument)->query;
	Matches *matches = ((IndexSearch *) argument)->matches;
	IdList *ids = &matches->ids;

	ids->count = matches->drained = matches->counted = 0;
	matches->removals = view->meta.removals;
	search_pending(view, query, ids);
	if (matches->drain)
		matches->drain(matches);

	CachedList *list = list_of(view);

	for (int number = 0; number < list_length(list->parts); number++)
	{
		const StoredPart *part = list_nth(list->parts, number);
		PatternProbe asked;

		CHECK_FOR_INTERRUPTS();
		scan_query_probe(query, part->pattern, &asked);
		if (!asked.may_match)
			continue;

		const GeoIndex *value = value_of(view, query->columns, list, number);
		size_t first = ids->count;

		if (matches->may_count && matches->may_count(matches->argument, part, asked.is_exact))
			matches->counted += answer_count(value, &asked.probe);
		else
			answer_ids(value, &asked.probe, ids);
		for (size_t i = first; !asked.is_exact && i < ids->count; i++)
			ids->low[i] |= ID_RECHECK;
		if (matches->drain)
			matches->drain(matches);
	}
}

void
search_index(Relation index, const ScanKeyData *keys, int key_count, Matches *matches)
{
	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "geomq search", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	IndexColumns columns = cached_columns(index);
	IndexSearch search;

	search.matches = matches;
	scan_query_read(&columns, keys, key_count, &search.query);
	view_read(index, search_view, &search);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

static void
count_parts_in_view(const IndexView *view, void *count)
{
	*(int *) count = list_length(list_of(view)->parts);
}

int
count_parts(Relation index)
{
	int count;

	view_read(index, count_parts_in_view, &count);
	return count;
}

static void
sample_view(const IndexView *view, void *sample)
{
	IndexColumns columns = cached_columns(view->index);
	CachedList *list = list_of(view);
	const StoredPart *largest = NULL;
	const GeoIndex *value = NULL;
	int number = 0;
	ListCell *cell;

	foreach (cell, list->parts)
		if (!largest || ((StoredPart *) lfirst(cell))->row_count > largest->row_count)
		{
			largest = lfirst(cell);
			number = foreach_current_index(cell);
		}
	if (largest)
		value = value_of(view, &columns, list, number);
	for (uint64 i = 0; value && i < SAMPLE_SIZE; i++)
		((IndexEntry *) sample)[i] = (IndexEntry){
			.pattern = largest->pattern,
			.axis_count = value->type.axis_count,
			.piece =
				index_read_row(value, (2 * i + 1) * value->row_count / 2 / SAMPLE_SIZE).pieces[0]};
}

bool
sample_entries(Relation index, IndexEntry sample[SAMPLE_SIZE])
{
	sample->axis_count = 0;
	view_read(index, sample_view, sample);
	return sample->axis_count > 0;
}
