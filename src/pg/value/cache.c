/*
 * Finds a value's entry by its whole TOAST pointer, and makes sure once a
 * statement that the pointer still leads to the same value.
 */
#include "postgres.h"

#include "access/xact.h"
#include "utils/inval.h"

#include "pg/value/cache.h"
#include "pg/value/cache_fetch.h"

/* Advances whenever a value may have gone within one statement. */
static uint64 epoch;

/* Returns the entry pinned, or fails and leaves none. */
static CacheEntry *
open_entry(const ToastPointer *pointer, ToastOrigin origin)
{
	entries_expire();

	CacheEntry *entry = entry_create(pointer, origin);
	MemoryContext caller = MemoryContextSwitchTo(entry->copy.context);

	PG_TRY();
	{
		fetch_begin(entry);
		entry->index = index_from_reader(&entry->copy.reader);
		entry_list(entry);
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(caller);
		entry_unpin(entry);
		PG_RE_THROW();
	}
	PG_END_TRY();
	MemoryContextSwitchTo(caller);
	return entry;
}

void
cache_release(CacheEntry **pin)
{
	CacheEntry *entry = *pin;

	*pin = NULL;
	if (entry)
		entry_unpin(entry);
}

static inline bool
is_checked(const CacheEntry *entry)
{
	return entry->checked_epoch == epoch &&
		   entry->checked_statement == GetCurrentStatementStartTimestamp();
}

static pg_noinline CacheEntry *
acquire(const ToastPointer *pointer, const ToastOrigin *known)
{
	CacheEntry *entry = entries_find(pointer);

	if (entry && is_checked(entry))
		return entry_pin(entry);

	shared_copy_heed_limit();

	ToastOrigin origin = known ? *known : toast_origin(pointer);

	if (entry && toast_origin_equal(entry->origin, origin))
		entry_pin(entry);
	else
	{
		if (entry)
			entry_retire(entry);
		entry = open_entry(pointer, origin);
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
	fetch_retry_sharing(entry);
	return entry->index;
}

static void
on_transaction_event(XactEvent event, void *argument)
{
	epoch++;

	/* A pin can outlast its transaction.  A backend that is ended also comes by here. */
	entries_let_go();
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

void
cache_init(void)
{
	entries_init();
	shared_copy_init();
	RegisterXactCallback(on_transaction_event, NULL);
	RegisterSubXactCallback(on_subtransaction_event, NULL);
	CacheRegisterRelcacheCallback(on_relation_change, (Datum) 0);
}
