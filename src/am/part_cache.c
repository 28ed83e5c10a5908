#include "postgres.h"

#include "utils/memutils.h"

#include "am/part_cache.h"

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

const List *
cached_parts(const IndexView *view)
{
	return list_of(view)->parts;
}

const GeoIndex *
cached_value(const IndexView *view, int number)
{
	CachedList *list = list_of(view);
	OpenPart *open = &list->open[number];

	if (unlikely(open->value == NULL))
	{
		const StoredPart *part = list_nth(list->parts, number);
		MemoryContext context =
			AllocSetContextCreate(CurrentMemoryContext, "geomq open part", ALLOCSET_SMALL_SIZES);
		MemoryContext caller = MemoryContextSwitchTo(context);

		open->source = blob_reader_create(&part->blob, part->extents);
		open->source->view = view;
		open->value = part_open(view, &cache_of(view->index)->columns, part, &open->source->reader);
		MemoryContextSwitchTo(caller);
		MemoryContextSetParent(context, list->context);
	}
	open->source->view = view;
	return open->value;
}
