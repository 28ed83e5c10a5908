/*
 * The backend's entries, and the private memory that they may take together.
 *
 * An entry that a function is using is pinned.  A pin keeps the index and its
 * reader in place, but not the bytes: they can be fetched again, so a value
 * larger than the cache works within it.  The exception is a compressed value,
 * which if it does not fit is held outside the limit until its last pin ends.
 * A shared copy is not counted.
 */
#ifndef GEOMQ_CACHE_ENTRIES_H
#define GEOMQ_CACHE_ENTRIES_H

#include "lib/ilist.h"

#include "index/model/index.h"
#include "pg/value/cache_blocks.h"
#include "pg/value/shared_copy.h"

/* One stored value with its open index. */
typedef struct CacheEntry
{
	ValueCopy copy; /* first, so that its reader leads back here */
	SharedCopy shared;
	const GeoIndex *index;

	/* The pointer was known to lead to this origin in this statement and epoch. */
	TimestampTz checked_statement;
	uint64 checked_epoch;
	ToastOrigin origin;

	int64 until_review; /* in reads */
	int reviews;
	uint64 misses; /* since it was last shared */

	int pins;
	dlist_node link; /* in "pinned" or "idle" */
	bool listed;     /* in "entries"; if not, it ends with its last pin */
	bool over_limit; /* not counted; it ends with its last pin */
	size_t counted;  /* its share of "used" */
} CacheEntry;

/* Defines geomq.cache_size. */
extern void entries_init(void);

/* The listed entry with this pointer, or NULL. */
extern CacheEntry *entries_find(const ToastPointer *pointer);

/* Evicts until so many bytes more fit, or nothing else can go. */
extern void entries_make_room(size_t size);

/* Drops the small entries that are out of use, as those of replaced values would pile up. */
extern void entries_expire(void);

/* Lets every shared copy be evicted.  The next read takes hold again. */
extern void entries_let_go(void);

/* The entry is pinned, and not listed yet. */
extern CacheEntry *entry_create(const ToastPointer *pointer, ToastOrigin origin);
extern void entry_list(CacheEntry *entry);

/* Takes it off the list.  It ends with its last pin, or at once if it has none. */
extern void entry_retire(CacheEntry *entry);

extern CacheEntry *entry_pin(CacheEntry *entry);

/* Never fails. */
extern void entry_unpin(CacheEntry *entry);

/* To be called whenever its memory has changed. */
extern void entry_recount(CacheEntry *entry);

/* Whether its flat buffer would fit: at all, and with nothing evicted. */
extern bool entry_fits_flat(const CacheEntry *entry);
extern bool entry_has_room(const CacheEntry *entry);

#endif
