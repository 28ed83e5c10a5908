#include "postgres.h"

#include <limits.h>

#include "access/xact.h"
#include "utils/guc.h"
#include "utils/hsearch.h"
#include "utils/memutils.h"

#include "pg/value/cache_entries.h"

#define DEFAULT_CACHE_KB (256 * 1024)
#define LEAST_CACHE_KB 256

/* An entry of this size costs little to make again. */
#define SMALL_ENTRY_SIZE ((size_t) 1024 * 1024)

/* An element of "entries". */
typedef struct EntryOfPointer
{
	ToastPointer pointer;
	CacheEntry *entry;
} EntryOfPointer;

static int cache_size_kb = DEFAULT_CACHE_KB;
static size_t used;

static MemoryContext cache_context;
static HTAB *entries;
static dlist_head pinned = DLIST_STATIC_INIT(pinned);
static dlist_head idle = DLIST_STATIC_INIT(idle); /* the least recently used first */

static size_t
cache_limit(void)
{
	return (size_t) cache_size_kb * 1024;
}

/* Flat buffers in use must leave some room for the blocks of other values. */
static size_t
flat_limit(void)
{
	return cache_limit() - cache_limit() / 8;
}

void
entry_recount(CacheEntry *entry)
{
	used -= entry->counted;
	entry->counted = entry->over_limit ? 0 : MemoryContextMemAllocated(entry->copy.context, false);
	used += entry->counted;
}

static void
unlist(CacheEntry *entry)
{
	if (entry->listed)
		hash_search(entries, &entry->copy.pointer, HASH_REMOVE, NULL);
	entry->listed = false;
}

static void
let_go(CacheEntry *entry)
{
	if (entry->shared.is_held)
		entry->copy.reader.flat = NULL;
	shared_copy_release(&entry->shared);
}

static void
destroy(CacheEntry *entry)
{
	Assert(used >= entry->counted);
	let_go(entry);
	unlist(entry);
	dlist_delete(&entry->link);
	used -= entry->counted;
	MemoryContextDelete(entry->copy.context);
}

/* The pinned entries that could give memory back. */
typedef struct PinnedSurvey
{
	size_t flat_size;
	CacheEntry *newest_flat;
	CacheEntry *most_blocks;
} PinnedSurvey;

static PinnedSurvey
survey_pinned(void)
{
	PinnedSurvey survey = {0};
	uint32 block_count = 0;
	dlist_iter iter;

	dlist_foreach (iter, &pinned)
	{
		CacheEntry *entry = dlist_container(CacheEntry, link, iter.cur);

		if (entry->copy.flat_allocation && !entry->over_limit)
		{
			survey.flat_size += entry->counted;
			survey.newest_flat = entry;
		}
		else if (entry->copy.loaded_count > block_count)
		{
			block_count = entry->copy.loaded_count;
			survey.most_blocks = entry;
		}
	}
	return survey;
}

bool
entry_fits_flat(const CacheEntry *entry)
{
	return survey_pinned().flat_size + entry->copy.reader.size <= flat_limit();
}

bool
entry_has_room(const CacheEntry *entry)
{
	return used - entry->counted + entry->copy.reader.size <= cache_limit();
}

static void
evict_from_idle(void)
{
	CacheEntry *entry = dlist_head_element(CacheEntry, link, &idle);

	Assert(entry->pins == 0);
	if (entry->copy.loaded_count == 0)
	{
		destroy(entry);
		return;
	}
	copy_drop_block(&entry->copy);
	entry_recount(entry);
}

static bool
evict_from_pinned(void)
{
	PinnedSurvey survey = survey_pinned();
	CacheEntry *entry = survey.flat_size > flat_limit() ? survey.newest_flat : survey.most_blocks;

	if (entry == NULL)
		return false;
	if (entry->copy.flat_allocation == NULL)
		copy_drop_block(&entry->copy);
	else if (toast_is_compressed(&entry->copy.pointer))
		entry->over_limit = true;
	else
		copy_drop_all(&entry->copy);
	entry_recount(entry);
	return true;
}

void
entries_make_room(size_t size)
{
	while (used + size > cache_limit())
	{
		if (!dlist_is_empty(&idle))
			evict_from_idle();
		else if (!evict_from_pinned())
			break;
	}
}

void
entries_expire(void)
{
	TimestampTz before = GetCurrentStatementStartTimestamp() - IDLE_INTERVAL;
	dlist_mutable_iter iter;

	dlist_foreach_modify (iter, &idle)
	{
		CacheEntry *entry = dlist_container(CacheEntry, link, iter.cur);

		if (entry->checked_statement >= before)
			return;
		if (entry->counted <= SMALL_ENTRY_SIZE)
			destroy(entry);
	}
}

void
entries_let_go(void)
{
	dlist_iter iter;

	dlist_foreach (iter, &pinned)
		let_go(dlist_container(CacheEntry, link, iter.cur));
}

static void
create_cache(void)
{
	if (cache_context == NULL)
		cache_context = AllocSetContextCreate(TopMemoryContext, "geomq cache", 0, 1024, 8192);

	HASHCTL options = {.keysize = sizeof(ToastPointer),
					   .entrysize = sizeof(EntryOfPointer),
					   .hcxt = cache_context};

	entries =
		hash_create("geomq cache listing", 16, &options, HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
}

CacheEntry *
entries_find(const ToastPointer *pointer)
{
	if (entries == NULL)
		create_cache();

	EntryOfPointer *found = hash_search(entries, pointer, HASH_FIND, NULL);

	return found ? found->entry : NULL;
}

CacheEntry *
entry_create(const ToastPointer *pointer, ToastOrigin origin)
{
	/* Until it holds an entry that can be destroyed, the context is the caller's to lose. */
	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "geomq cached value", 0, 1024, 8192);
	CacheEntry *entry = MemoryContextAlloc(context, sizeof *entry);

	*entry = (CacheEntry){.origin = origin, .pins = 1};
	copy_init(&entry->copy, pointer, context);
	dlist_push_tail(&pinned, &entry->link);
	MemoryContextSetParent(context, cache_context);
	return entry;
}

void
entry_list(CacheEntry *entry)
{
	EntryOfPointer *found = hash_search(entries, &entry->copy.pointer, HASH_ENTER, NULL);

	found->entry = entry;
	entry->listed = true;
	entry_recount(entry);
}

void
entry_retire(CacheEntry *entry)
{
	if (entry->pins > 0)
		unlist(entry);
	else
		destroy(entry);
}

CacheEntry *
entry_pin(CacheEntry *entry)
{
	if (entry->pins++ == 0)
	{
		dlist_delete(&entry->link);
		dlist_push_tail(&pinned, &entry->link);
	}
	return entry;
}

void
entry_unpin(CacheEntry *entry)
{
	Assert(entry->pins > 0);
	if (--entry->pins > 0)
		return;
	if (entry->over_limit || !entry->listed)
	{
		destroy(entry);
		return;
	}
	let_go(entry);
	dlist_delete(&entry->link);
	dlist_push_tail(&idle, &entry->link);
	entries_make_room(0);
}

static void
on_resize(int size_kb, void *extra)
{
	cache_size_kb = size_kb;
	entries_make_room(0);
}

void
entries_init(void)
{
	DefineCustomIntVariable(
		"geomq.cache_size", "Sets the memory that each backend keeps unshared geomq indexes in.",
		"An index larger than this is read a block at a time.", &cache_size_kb, DEFAULT_CACHE_KB,
		LEAST_CACHE_KB, MAX_KILOBYTES, PGC_USERSET, GUC_UNIT_KB, NULL, on_resize, NULL);
}
