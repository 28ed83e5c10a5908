#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "am/part_cache.h"
#include "am/pending.h"
#include "am/search.h"
#include "index/query/route.h"

#define FIRST_ID_CAPACITY 64
#define DRAINED_AT_ONCE 512
#define LENT_SINGLES 32768

typedef struct IndexSearch
{
	const ScanQuery *query;
	Matches *matches;
} IndexSearch;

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

/* As answer_ids, but a drain keeps the list short. */
static void
list_matches(const GeoIndex *value, const PatternProbe *asked, Matches *matches)
{
	/* malloc would return this much to the kernel after each statement. */
	static uint32 singles[LENT_SINGLES];
	IdList *ids = &matches->ids;
	Column stored = value->id_low;
	Search search;

	/* Reading the column then turns each key into an id, and marks it. */
	stored.base += (asked->is_exact ? 0 : ID_RECHECK) - key_from_int(0).head;
	search_begin(&search, &value->pieces, GOAL_LIST);
	search_lend(&search, singles, lengthof(singles));
	route_rows(value, &asked->probe, &search);
	search_flatten(&search);
	for (size_t first = 0; first < search.single_count; first += DRAINED_AT_ONCE)
	{
		size_t count = Min(search.single_count - first, DRAINED_AT_ONCE);

		RESERVE(ids->low, ids->low_capacity, ids->count + count);
		column_gather(&stored, search.singles + first, count, ids->low + ids->count);
		ids->count += count;
		if (matches->drain)
			matches->drain(matches);
	}
	search_release(&search);
}

/* The pages that are reused soonest come first: the pending list, then the young parts. */
static void
search_view(const IndexView *view, void *argument)
{
	const ScanQuery *query = ((IndexSearch *) argument)->query;
	Matches *matches = ((IndexSearch *) argument)->matches;
	IdList *ids = &matches->ids;

	ids->count = matches->drained = matches->counted = 0;
	matches->removals = view->meta.removals;
	search_pending(view, query, ids);
	if (matches->drain)
		matches->drain(matches);

	const List *parts = cached_parts(view);

	for (int number = 0; number < list_length(parts); number++)
	{
		const StoredPart *part = list_nth(parts, number);
		PatternProbe asked;

		CHECK_FOR_INTERRUPTS();
		scan_query_probe(query, part->pattern, &asked);
		if (!asked.may_match)
			continue;

		const GeoIndex *value = cached_value(view, number);

		if (matches->may_count && matches->may_count(matches->argument, part, asked.is_exact))
			matches->counted += answer_count(value, &asked.probe);
		else
			list_matches(value, &asked, matches);
	}
}

void
search_query(Relation index, const ScanQuery *query, Matches *matches)
{
	view_read(index, search_view, &(IndexSearch){query, matches});
}

void
search_index(Relation index, const ScanKeyData *keys, int key_count, Matches *matches)
{
	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "geomq search", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	IndexColumns columns = cached_columns(index);
	ScanQuery query;

	scan_query_read(&columns, keys, key_count, &query);
	search_query(index, &query, matches);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}
