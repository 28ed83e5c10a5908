#include "postgres.h"

#include "pg/value/cache_fetch.h"

/* Opening and one query would fetch most of a value of this size.  It is not shared. */
#define SMALL_VALUE_SIZE (8 * READER_BLOCK_SIZE)

/* One load serves every backend, so it comes before any of them has many blocks. */
#define MISSES_BEFORE_SHARING 128

/* Loading a block costs about as much as this many reads lose by not being flat. */
#define MISS_COST 2048

/* Promotion is considered each time paging has cost this fraction of loading every block. */
#define REVIEWS_PER_LOAD 8

/* Trades what the backend has of the value for the server's copy, if it can. */
static bool
share(CacheEntry *entry, bool may_load)
{
	ValueCopy *copy = &entry->copy;

	if (copy->reader.size <= SMALL_VALUE_SIZE)
		return false;

	const uint8 *bytes =
		shared_copy_acquire(&entry->shared, &copy->pointer, entry->origin, may_load);

	if (bytes == NULL)
		return false;
	copy_drop_all(copy);
	copy->reader.flat = bytes;
	entry->misses = 0;
	entry->over_limit = false;
	entry_recount(entry);
	return true;
}

static void
load_flat(CacheEntry *entry)
{
	copy_drop_all(&entry->copy);
	entry_recount(entry);
	if (!entry->over_limit)
		entries_make_room(entry->copy.reader.size);
	if (copy_load_flat(&entry->copy))
		entry_recount(entry);
}

/* A compressed value has no blocks. */
static void
load_compressed(CacheEntry *entry)
{
	if (share(entry, true))
		return;
	entry->over_limit = !entry_fits_flat(entry);
	load_flat(entry);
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
	bool has_room = entry_has_room(entry);

	schedule_review(entry);
	if (share(entry, true))
		return;
	if (!has_room && ++entry->reviews < REVIEWS_PER_LOAD)
		return;
	entry->reviews = 0;
	if (entry_fits_flat(entry))
		load_flat(entry);
}

static pg_noinline const uint8 *
fetch_slowly(CacheEntry *entry, uint32 offset)
{
	ValueCopy *copy = &entry->copy;

	copy->reader.flat = shared_copy_resume(&entry->shared);
	if (copy->reader.flat)
		return copy->reader.flat + offset;

	if (toast_is_compressed(&copy->pointer))
		load_compressed(entry);
	else if (entry->until_review <= 0)
		review_promotion(entry);
	else if (++entry->misses == MISSES_BEFORE_SHARING)
		share(entry, true);
	if (copy->reader.flat)
		return copy->reader.flat + offset;
	if (copy_find(copy, offset) == NULL)
	{
		entries_make_room(BLOCK_CAPACITY);
		copy_load_block(copy, offset);
		entry_recount(entry);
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

void
fetch_begin(CacheEntry *entry)
{
	entry->copy.reader.fetch = fetch;
	schedule_review(entry);
	if (toast_is_compressed(&entry->copy.pointer))
		load_compressed(entry);
	else if (entry->copy.reader.size > SMALL_VALUE_SIZE)
		share(entry, false);
	else if (entry_fits_flat(entry))
		load_flat(entry);
}

void
fetch_retry_sharing(CacheEntry *entry)
{
	if (shared_copy_is_due(&entry->shared))
		share(entry, true);
}
