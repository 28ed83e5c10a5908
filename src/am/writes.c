#include "postgres.h"

#include "access/tableam.h"
#include "commands/progress.h"
#include "nodes/execnodes.h"
#include "pgstat.h"
#include "storage/lmgr.h"
#include "storage/proc.h"
#include "storage/predicate.h"
#include "utils/memutils.h"

#include "am/merge.h"
#include "am/part_cache.h"
#include "am/pending.h"
#include "am/writes.h"
#include "named/util/memory_budget.h"

#define PHASE_READING (PROGRESS_CREATEIDX_SUBPHASE_INITIALIZE + 1)
#define PHASE_LAST_PARTS (PHASE_READING + 1)

/* The merge lock is the heavyweight lock of the metapage.  Only merges take it. */
#define MERGE_LOCK META_BLOCK, ExclusiveLock

/* A tenth of what a merge gets through in a millisecond, in bytes of its memory. */
#define MEMORY_PER_MILLISECOND 32768

typedef struct Build
{
	IndexColumns columns;
	Merge *merge;
	MemoryContext row_context;
	int64 rows;
} Build;

static void
add_table_row(Relation index, ItemPointer tid, Datum *values, bool *is_null, bool is_alive,
			  void *argument)
{
	Build *build = argument;
	MemoryContext caller = MemoryContextSwitchTo(build->row_context);
	IndexEntry entry;

	entry_from_row(&build->columns, tid, values, is_null, &entry);
	merge_add(build->merge, &entry);
	MemoryContextSwitchTo(caller);
	if (++build->rows % 64 == 0)
	{
		MemoryContextReset(build->row_context);
		pgstat_progress_update_param(PROGRESS_CREATEIDX_TUPLES_DONE, build->rows);
	}
}

static IndexBuildResult *
build_index(Relation table, Relation index, IndexInfo *info)
{
	IndexBuildResult *result = palloc(sizeof *result);
	MemoryContext caller = CurrentMemoryContext;
	Build build = {.rows = 0};

	/* TRUNCATE may build an index again in place, whose stamps then start again too. */
	forget_cache(index);
	columns_describe(index, &build.columns);
	pages_create(index, MAIN_FORKNUM);
	build.merge = merge_begin(index, &build.columns, NULL);
	build.row_context =
		AllocSetContextCreate(CurrentMemoryContext, "geomq rows", ALLOCSET_DEFAULT_SIZES);

	/* The scan leaves the index's expressions in the current context. */
	MemoryContext merging = MemoryContextSwitchTo(caller);

	pgstat_progress_update_param(PROGRESS_CREATEIDX_SUBPHASE, PHASE_READING);
	result->heap_tuples =
		table_index_build_scan(table, index, info, true, true, add_table_row, &build, NULL);
	MemoryContextSwitchTo(merging);
	pgstat_progress_update_param(PROGRESS_CREATEIDX_TUPLES_DONE, build.rows);
	pgstat_progress_update_param(PROGRESS_CREATEIDX_SUBPHASE, PHASE_LAST_PARTS);
	result->index_tuples = (double) merge_finish(build.merge, memory_budget());
	return result;
}

static char *
name_of_phase(int64 phase)
{
	switch (phase)
	{
		case PROGRESS_CREATEIDX_SUBPHASE_INITIALIZE:
			return "initializing";
		case PHASE_READING:
			return "scanning table";
		case PHASE_LAST_PARTS:
			return "writing trees";
		default:
			return NULL;
	}
}

static void
build_empty_index(Relation index)
{
	pages_create(index, INIT_FORKNUM);
}

/* A merge that outlasts statement_timeout would fail this insert, and then each that tried next. */
static size_t
memory_for_insert(void)
{
	if (StatementTimeout == 0)
		return memory_budget();
	return Min(memory_budget(), (uint64) StatementTimeout * MEMORY_PER_MILLISECOND);
}

/* A merge writes the whole list of parts, so it waits for as many pages of entries. */
static void
merge_if_due(Relation index, const IndexColumns *columns)
{
	Meta meta;

	meta_read(index, &meta);
	if (meta.last_number - meta.first_number >= blob_page_count(&meta.list) &&
		ConditionalLockPage(index, MERGE_LOCK))
	{
		Merge *merge = merge_begin(index, columns, NULL);

		merge_take_pending(merge);
		merge_finish(merge, memory_for_insert());
		UnlockPage(index, MERGE_LOCK);
	}
}

static bool
insert_row(Relation index, Datum *values, bool *is_null, ItemPointer tid, Relation table,
		   IndexUniqueCheck unique, bool is_unchanged, IndexInfo *info)
{
	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "geomq insert", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	IndexColumns columns = cached_columns(index);
	IndexEntry entry;

	entry_from_row(&columns, tid, values, is_null, &entry);

	bool has_sealed_a_page = pending_append(index, &entry);

	/* index_insert has checked too, but a reader may have searched since and missed the entry. */
	CheckForSerializableConflictIn(index, NULL, InvalidBlockNumber);
	if (has_sealed_a_page)
		merge_if_due(index, &columns);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return false;
}

/*
 * One part at a time, so that the next can reuse its pages, and writers' new entries
 * do not pile up meanwhile.  Whatever these merges write has no dead entry.
 */
static uint64
review_parts(Relation index, const IndexColumns *columns, DeadRows *dead)
{
	Meta meta;

	meta_read(index, &meta);
	for (uint64 stamp = meta.list.stamp;; stamp--)
	{
		Merge *merge = merge_begin(index, columns, dead);

		merge_take_pending(merge);
		stamp = merge_review_part(merge, stamp);

		uint64 entries = merge_finish(merge, memory_budget());

		if (stamp == 0)
			return entries;
	}
}

/* With no callback, this only merges. */
static IndexBulkDeleteResult *
delete_dead_rows(IndexVacuumInfo *info, IndexBulkDeleteResult *stats,
				 IndexBulkDeleteCallback callback, void *state)
{
	Relation index = info->index;
	IndexColumns columns = cached_columns(index);
	DeadRows dead = {callback, state};

	if (stats == NULL)
		stats = palloc0(sizeof *stats);
	LockPage(index, MERGE_LOCK);
	pending_seal(index);
	stats->num_index_tuples = (double) review_parts(index, &columns, callback ? &dead : NULL);
	UnlockPage(index, MERGE_LOCK);
	stats->tuples_removed += (double) dead.dropped;
	stats->num_pages = RelationGetNumberOfBlocks(index);
	return stats;
}

static IndexBulkDeleteResult *
finish_vacuum(IndexVacuumInfo *info, IndexBulkDeleteResult *stats)
{
	return info->analyze_only || stats ? stats : delete_dead_rows(info, NULL, NULL, NULL);
}

void
set_write_callbacks(IndexAmRoutine *routine)
{
	routine->ambuild = build_index;
	routine->ambuildphasename = name_of_phase;
	routine->ambuildempty = build_empty_index;
	routine->aminsert = insert_row;
	routine->ambulkdelete = delete_dead_rows;
	routine->amvacuumcleanup = finish_vacuum;
}
