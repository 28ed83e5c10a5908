/*
 * An entry is one stored value with its open index, found by its whole TOAST
 * pointer.  It starts with the few blocks that opening reads, gains more as
 * queries need them, and is promoted to one flat buffer when that has become
 * the cheaper way.  Small and compressed values are flat from the start.
 *
 * An entry that a function is using is pinned.  A pin keeps the index and its
 * reader in place, but not the bytes: they can be fetched again, so a value
 * larger than the cache works within it.  The exception is a compressed value,
 * which if it does not fit is held outside the limit until its last pin ends.
 */
#include "postgres.h"

#include <limits.h>

#include "access/xact.h"
#include "lib/ilist.h"
#include "utils/guc.h"
#include "utils/hsearch.h"
#include "utils/inval.h"
#include "utils/memutils.h"

#include "pg/value/cache.h"
#include "pg/value/cache_blocks.h"

#define DEFAULT_CACHE_KB (256 * 1024)
#define LEAST_CACHE_KB 256

/* Opening and one query would fetch most of a value of this size anyway. */
#define SMALL_VALUE_SIZE (8 * READER_BLOCK_SIZE)

/* Loading a block costs about as much as this many reads lose by not being flat. */
#define MISS_COST 2048

/* Promotion is considered each time paging has cost this fraction of loading every block. */
#define REVIEWS_PER_LOAD 8

struct CacheEntry
{
	ValueCopy copy; /* first, so that its reader leads back here */
	const GeoIndex *index;

	/* The pointer was known to lead to this origin in this statement and epoch. */
	TimestampTz checked_statement;
	uint64 checked_epoch;
	ToastOrigin origin;

	int64 until_review; /* in reads */
	int reviews;

	int pins;
	dlist_node link; /* in "pinned" or "idle" */
	bool listed;     /* in "entries"; if not, it ends with its last pin */
	bool over_limit; /* not counted; it ends with its last pin */
	size_t counted;  /* its share of "used" */
};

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

/* Advances whenever a value may have gone within one statement. */
static uint64 epoch;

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

static void
recount(CacheEntry *entry)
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
destroy(CacheEntry *entry)
{
	Assert(used >= entry->counted);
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

		if (entry->copy.reader.flat && !entry->over_limit)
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

static bool
fits_flat(const CacheEntry *entry)
{
	return survey_pinned().flat_size + entry->copy.reader.size <= flat_limit();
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
	recount(entry);
}

static bool
evict_from_pinned(void)
{
	PinnedSurvey survey = survey_pinned();
	CacheEntry *entry = survey.flat_size > flat_limit() ? survey.newest_flat : survey.most_blocks;

	if (entry == NULL)
		return false;
	if (entry->copy.reader.flat == NULL)
		copy_drop_block(&entry->copy);
	else if (toast_is_compressed(&entry->copy.pointer))
		entry->over_limit = true;
	else
		copy_drop_all(&entry->copy);
	recount(entry);
	return true;
}

static void
make_room(size_t size)
{
	while (used + size > cache_limit())
	{
		if (!dlist_is_empty(&idle))
			evict_from_idle();
		else if (!evict_from_pinned())
			break;
	}
}

static void
load_flat(CacheEntry *entry)
{
	copy_drop_all(&entry->copy);
	recount(entry);
	if (!entry->over_limit)
		make_room(entry->copy.reader.size);
	if (copy_load_flat(&entry->copy))
		recount(entry);
}

static void
schedule_review(CacheEntry *entry)
{
	/* The first query of a connection should pay for no more than it reads. */
	uint32 misses = Max(entry->copy.slot_count / REVIEWS_PER_LOAD, 16);

	entry->until_review = (int64) misses * MISS_COST;
}

/*
 * Free room is taken at the first review.  Other values are pushed out only
 * after paging has cost a whole load, or values that take turns in a full
 * cache would spend most of their time being promoted.
 */
static void
review_promotion(CacheEntry *entry)
{
	bool has_room = used - entry->counted + entry->copy.reader.size <= cache_limit();

	schedule_review(entry);
	if (!has_room && ++entry->reviews < REVIEWS_PER_LOAD)
		return;
	entry->reviews = 0;
	if (fits_flat(entry))
		load_flat(entry);
}

static pg_noinline const uint8 *
fetch_slowly(CacheEntry *entry, uint32 offset)
{
	ValueCopy *copy = &entry->copy;

	if (entry->until_review <= 0)
		review_promotion(entry);
	if (copy->reader.flat)
		return copy->reader.flat + offset;
	if (copy_find(copy, offset) == NULL)
	{
		make_room(BLOCK_CAPACITY);
		copy_load_block(copy, offset);
		recount(entry);
		entry->until_review -= MISS_COST;
	}
	return copy_find(copy, offset);
}

static const uint8 *
fetch(Reader *reader, uint32 offset)
{
	StaticAssertStmt(offsetof(CacheEntry, copy.reader) == 0, "a reader must lead to its entry");

	CacheEntry *entry = (CacheEntry *) reader;
	const uint8 *bytes = copy_find(&entry->copy, offset);

	return likely(bytes && --entry->until_review > 0) ? bytes : fetch_slowly(entry, offset);
}

/* Runs in the entry's own context. */
static void
open_entry(CacheEntry *entry)
{
	bool fits = fits_flat(entry);

	entry->over_limit = !fits && toast_is_compressed(&entry->copy.pointer);
	if (toast_is_compressed(&entry->copy.pointer) ||
		(fits && entry->copy.reader.size <= SMALL_VALUE_SIZE))
		load_flat(entry);
	entry->index = index_from_reader(&entry->copy.reader);

	EntryOfPointer *found = hash_search(entries, &entry->copy.pointer, HASH_ENTER, NULL);

	found->entry = entry;
	entry->listed = true;
	recount(entry);
}

/* Returns the entry pinned, or fails and leaves none. */
static CacheEntry *
create_entry(const ToastPointer *pointer, ToastOrigin origin)
{
	/* Until it holds an entry that can be destroyed, the context is the caller's to lose. */
	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "geomq cached value", 0, 1024, 8192);
	CacheEntry *entry = MemoryContextAlloc(context, sizeof *entry);

	*entry = (CacheEntry){.origin = origin, .pins = 1};
	copy_init(&entry->copy, pointer, context);
	entry->copy.reader.fetch = fetch;
	schedule_review(entry);
	dlist_push_tail(&pinned, &entry->link);
	MemoryContextSetParent(context, cache_context);

	MemoryContext caller = MemoryContextSwitchTo(context);

	PG_TRY();
	{
		open_entry(entry);
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(caller);
		destroy(entry);
		PG_RE_THROW();
	}
	PG_END_TRY();
	MemoryContextSwitchTo(caller);
	return entry;
}

static CacheEntry *
add_pin(CacheEntry *entry)
{
	if (entry->pins++ == 0)
	{
		dlist_delete(&entry->link);
		dlist_push_tail(&pinned, &entry->link);
	}
	return entry;
}

void
cache_release(CacheEntry **pin)
{
	CacheEntry *entry = *pin;

	Assert(entry == NULL || entry->pins > 0);
	*pin = NULL;
	if (entry == NULL || --entry->pins > 0)
		return;
	if (entry->over_limit || !entry->listed)
	{
		destroy(entry);
		return;
	}
	dlist_delete(&entry->link);
	dlist_push_tail(&idle, &entry->link);
	make_room(0);
}

static inline bool
is_checked(const CacheEntry *entry)
{
	return entry->checked_epoch == epoch &&
		   entry->checked_statement == GetCurrentStatementStartTimestamp();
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

static pg_noinline CacheEntry *
acquire(const ToastPointer *pointer, const ToastOrigin *known)
{
	if (entries == NULL)
		create_cache();

	EntryOfPointer *found = hash_search(entries, pointer, HASH_FIND, NULL);
	CacheEntry *entry = found ? found->entry : NULL;

	if (entry && is_checked(entry))
		return add_pin(entry);

	ToastOrigin origin = known ? *known : toast_origin(pointer);

	if (entry && toast_origin_equal(entry->origin, origin))
		add_pin(entry);
	else
	{
		if (entry && entry->pins > 0)
			unlist(entry);
		else if (entry)
			destroy(entry);
		entry = create_entry(pointer, origin);
	}
	entry->checked_statement = GetCurrentStatementStartTimestamp();
	entry->checked_epoch = epoch;
	return entry;
}

const GeoIndex *
cache_open(CacheEntry **pin, const ToastPointer *pointer, const ToastOrigin *known)
{
	CacheEntry *held = *pin;
	bool same_pointer = held && memcmp(&held->copy.pointer, pointer, sizeof *pointer) == 0;

	if (likely(same_pointer && is_checked(held)))
		return held->index;

	/* A value held over the limit must survive its check, but not crowd out another. */
	if (!same_pointer)
		cache_release(pin);

	CacheEntry *entry = acquire(pointer, known);

	cache_release(pin);
	*pin = entry;
	return entry->index;
}

static void
on_transaction_event(XactEvent event, void *argument)
{
	epoch++;
}

static void
on_subtransaction_event(SubXactEvent event, SubTransactionId self, SubTransactionId parent,
						void *argument)
{
	if (event == SUBXACT_EVENT_ABORT_SUB)
		epoch++;
}

/* TRUNCATE and table rewrites end values without ending a statement. */
static void
on_relation_change(Datum argument, Oid relation)
{
	epoch++;
}

static void
on_resize(int size_kb, void *extra)
{
	cache_size_kb = size_kb;
	make_room(0);
}

void
cache_init(void)
{
	DefineCustomIntVariable(
		"geomq.cache_size", "Sets the memory that each backend keeps stored geomq indexes in.",
		"An index larger than this is read a block at a time.", &cache_size_kb, DEFAULT_CACHE_KB,
		LEAST_CACHE_KB, MAX_KILOBYTES, PGC_USERSET, GUC_UNIT_KB, NULL, on_resize, NULL);
	RegisterXactCallback(on_transaction_event, NULL);
	RegisterSubXactCallback(on_subtransaction_event, NULL);
	CacheRegisterRelcacheCallback(on_relation_change, (Datum) 0);
}
