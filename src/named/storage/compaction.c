#include "postgres.h"

#include "access/xact.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "named/storage/compaction.h"
#include "named/storage/external_merge.h"
#include "named/util/memory_budget.h"

/* Removed rows are swept out once there is one for this many added rows. */
#define ROWS_PER_REMOVAL 4

/*
 * Reads see all that has committed, and take no predicate locks.  That is no
 * snapshot, but need not be: parts stand still under the fold lock, and whoever
 * sees this transaction's commit sees that of every entry it has come across.
 */
typedef struct Compaction
{
	Store *store;
	Manifest *manifest;
	List *parts; /* StoredValues without bytes; those swept longest ago first */
	Merger merger;
	ExternalMerge *sorter;
	bool has_changed;
	Progress *progress;
} Compaction;

static int64
count_rows(const Compaction *compaction, bool removed)
{
	int64 rows = 0;
	ListCell *cell;

	foreach (cell, compaction->parts)
	{
		const StoredValue *part = lfirst(cell);

		rows += part->removed == removed ? part->rows : 0;
	}
	return rows;
}

static List *
parts_of_sign(const Compaction *compaction, bool removed)
{
	List *parts = NIL;
	ListCell *cell;

	foreach (cell, compaction->parts)
		if (((StoredValue *) lfirst(cell))->removed == removed)
			parts = lappend(parts, lfirst(cell));
	return parts;
}

static void
add_part(Compaction *compaction, const Builder *builder, bool removed)
{
	StoredValue *part =
		manifest_add_part(compaction->store, compaction->manifest, builder, removed);

	compaction->parts = lappend(compaction->parts, part);
	compaction->has_changed = true;
}

static void
drop_part(Compaction *compaction, StoredValue *part)
{
	/* The part may be of this very command. */
	CommandCounterIncrement();
	store_delete(compaction->store, part->place);
	compaction->parts = list_delete_ptr(compaction->parts, part);
}

static void
gather_part(Compaction *compaction, const StoredValue *part)
{
	merger_add(&compaction->merger, store_find_part(compaction->store, part->key.number).value,
			   part->removed);
	progress_advance(compaction->progress, part->rows);
}

/* An index keeps one added part, even an empty one. */
static void
write_gathered(Compaction *compaction)
{
	Merger *merger = &compaction->merger;

	if (merger_result(merger, false) || parts_of_sign(compaction, false) == NIL)
		add_part(compaction, merger->builders[false], false);
	if (merger_result(merger, true))
		add_part(compaction, merger->builders[true], true);
	merger_clear(merger);
}

static bool
has_room_for(const Compaction *compaction, const StoredValue *value)
{
	return merger_memory(&compaction->merger) + value->memory <= memory_budget();
}

static bool
gather_entry(const StoredValue *entry, void *argument)
{
	Compaction *compaction = argument;

	if (!has_room_for(compaction, entry))
	{
		merger_subtract(&compaction->merger);
		write_gathered(compaction);
	}
	merger_add(&compaction->merger, entry->value, entry->removed);
	store_delete(compaction->store, entry->place);
	compaction->has_changed = true;
	progress_advance(compaction->progress, entry->rows);
	return true;
}

static int
compare_sizes(const ListCell *a, const ListCell *b)
{
	return COMPARE(((StoredValue *) lfirst(a))->rows, ((StoredValue *) lfirst(b))->rows);
}

/* Whether the two smallest of what there is can become one. */
static bool
is_worth_merging(const Compaction *compaction, List *by_size)
{
	if (compaction->merger.builders[0] != NULL)
		return true;
	return list_length(by_size) > 1 &&
		   (size_t) (((StoredValue *) linitial(by_size))->memory +
					 ((StoredValue *) lsecond(by_size))->memory) <= memory_budget();
}

static void
merge_small_parts(Compaction *compaction, bool whatever_size)
{
	List *by_size = list_copy(compaction->parts);
	ListCell *cell;

	list_sort(by_size, compare_sizes);
	if (!is_worth_merging(compaction, by_size))
		return;
	foreach (cell, by_size)
	{
		StoredValue *part = lfirst(cell);
		int64 limit = MERGE_GROWTH * (int64) merger_rows(&compaction->merger);

		if ((part->rows > limit && !whatever_size) || !has_room_for(compaction, part))
			break;
		gather_part(compaction, part);
		drop_part(compaction, part);
	}
	merger_subtract(&compaction->merger);
	write_gathered(compaction);
}

/* Takes the rows that two parts share out of both. */
static void
sweep(Compaction *compaction, StoredValue *added, StoredValue *removed)
{
	Merger *merger = &compaction->merger;

	gather_part(compaction, added);
	gather_part(compaction, removed);

	uint64 before = builder_input_count(merger->builders[true]);

	merger_subtract(merger);
	if (builder_input_count(merger->builders[true]) == before)
	{
		merger_clear(merger);
		compaction->parts = lappend(list_delete_ptr(compaction->parts, added), added);
		return;
	}
	drop_part(compaction, added);
	drop_part(compaction, removed);
	write_gathered(compaction);
}

/* One step for each fold, so that no commit waits long. */
static void
sweep_if_due(Compaction *compaction)
{
	if (count_rows(compaction, true) * ROWS_PER_REMOVAL <= count_rows(compaction, false))
		return;

	List *removals = parts_of_sign(compaction, true);

	list_sort(removals, compare_sizes);
	sweep(compaction, linitial(parts_of_sign(compaction, false)), llast(removals));
}

static bool
sort_entry(const StoredValue *entry, void *argument)
{
	Compaction *compaction = argument;

	external_merge_add(compaction->sorter, entry->value, entry->removed);
	store_delete(compaction->store, entry->place);
	progress_advance(compaction->progress, entry->rows);
	return true;
}

static void
sort_everything(Compaction *compaction, const Manifest *old)
{
	Merger *merger = &compaction->merger;

	compaction->sorter = external_merge_begin();
	progress_stage(compaction->progress, "read");
	manifest_visit_log(compaction->store, old, 0, sort_entry, compaction);
	for (int i = 0; i < old->part_count; i++)
	{
		StoredValue part = store_find_part(compaction->store, old->parts[i]);

		sort_entry(&part, compaction);
	}
	compaction->parts = NIL;
	progress_stage(compaction->progress, "indexed");
	while (external_merge_next(compaction->sorter, merger))
	{
		progress_advance(compaction->progress, (int64) merger_rows(merger));
		write_gathered(compaction);
	}
}

static void
merge_log(Compaction *compaction, const Manifest *old, bool fully)
{
	progress_stage(compaction->progress, "merged");
	manifest_visit_log(compaction->store, old, 0, gather_entry, compaction);
	if (fully || compaction->has_changed)
		merge_small_parts(compaction, fully);
	sweep_if_due(compaction);
}

static bool
is_worth_sorting(const Compaction *compaction, const Manifest *old, bool fully)
{
	LogTotals log = {0};
	ListCell *cell;

	manifest_visit_log(compaction->store, old, 0, totals_add, &log);

	LogTotals all = log;

	foreach (cell, compaction->parts)
		totals_add(lfirst(cell), &all);
	if ((size_t) all.memory <= memory_budget())
		return false;
	if (log.rows * MERGE_GROWTH >= all.rows || (fully && all.removed_rows > 0))
		return true;

	/* Sweeps have fallen behind: half of the added rows are gone. */
	return all.removed_rows * 2 > all.rows - all.removed_rows;
}

static void
compact(Oid oid, bool fully, Progress *progress)
{
	/* What this transaction has just written cannot be deleted by the same command. */
	CommandCounterIncrement();

	Store *store = store_open(oid, RowExclusiveLock, SnapshotSelf);
	Manifest *old = manifest_read(store, 0);

	if (old == NULL)
		store_fail_damaged(store, "It has no manifest.");

	Compaction compaction = {.store = store,
							 .manifest = manifest_begin(old->structure, old->number),
							 .parts = manifest_parts(store, old),
							 .merger = merger_begin(old->structure),
							 .progress = progress};

	if (is_worth_sorting(&compaction, old, fully))
		sort_everything(&compaction, old);
	else
		merge_log(&compaction, old, fully);
	if (compaction.has_changed)
	{
		store_delete(store, old->place);
		manifest_write(store, compaction.manifest, compaction.parts);
	}
	merger_end(&compaction.merger);
	store_close(store);
	CommandCounterIncrement();
}

void
compact_as_due(Oid store)
{
	compact(store, false, NULL);
}

void
compact_fully(Oid store, Progress *progress)
{
	compact(store, true, progress);
}
