#include "postgres.h"

#include "access/xact.h"
#include "storage/lmgr.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "named/util/memory_budget.h"
#include "named/write/change_log.h"
#include "named/catalog/soundness.h"

#define ENTRIES_PER_CHECK 16

/*
 * Rows may have to be written out from a subtransaction of the one that changed
 * them.  They are kept until that commits, to be written again if it does not.
 */
typedef struct Batch
{
	Oid store;
	CommandId command;
	int level;         /* of the subtransaction that the rows belong to */
	int written_level; /* of the one that wrote them out, or 0 */
	MemoryContext context;
	Builder *builders[2]; /* of added and of removed rows; NULL if there are none */
	dlist_node link;
} Batch;

LogObserver log_observer;

static dlist_head batches = DLIST_STATIC_INIT(batches);
static CommandId commands_logged; /* one more than the newest */
static bool is_closed;
static List *stores_to_check;

/* Writers share no memory, so the place of an entry in its page picks those who check. */
static void
note_entry(Oid store, const StoredValue *entry)
{
	if (ItemPointerGetOffsetNumber(&entry->place) % ENTRIES_PER_CHECK != 1 &&
		entry->rows < LONG_LOG_ROWS / ENTRIES_PER_CHECK)
		return;

	MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);

	stores_to_check = list_append_unique_oid(stores_to_check, store);
	MemoryContextSwitchTo(caller);
}

static void
write_entry(Oid oid, const Builder *builder, bool removed, CommandId command, bool may_fold)
{
	/* The index may have been dropped since, by this transaction. */
	LockRelationOid(oid, RowExclusiveLock);
	if (!SearchSysCacheExists1(RELOID, ObjectIdGetDatum(oid)))
		return;

	Store *store = store_open(oid, RowExclusiveLock, SnapshotSelf);
	StoredValue entry = store_insert_value(store, take_entry_key(), builder, removed, command);

	store_close(store);
	commands_logged = Max(commands_logged, command + 1);
	if (may_fold)
		note_entry(oid, &entry);
}

static void
discard(Batch *batch)
{
	dlist_delete(&batch->link);
	MemoryContextDelete(batch->context);
}

static void
write_batch(Batch *batch)
{
	MemoryContext caller = MemoryContextSwitchTo(batch->context);

	Assert(batch->written_level == 0 && batch->level <= GetCurrentTransactionNestLevel());
	for (int removed = 0; removed < 2; removed++)
		if (batch->builders[removed])
			write_entry(batch->store, batch->builders[removed], removed, batch->command, true);
	MemoryContextSwitchTo(caller);
	batch->written_level = GetCurrentTransactionNestLevel();
	if (batch->written_level == batch->level)
		discard(batch);
}

static Batch *
open_batch(Oid store, CommandId command)
{
	int level = GetCurrentTransactionNestLevel();
	dlist_mutable_iter iter;

	dlist_foreach_modify (iter, &batches)
	{
		Batch *batch = dlist_container(Batch, link, iter.cur);

		if (batch->store != store || batch->written_level > 0)
			continue;
		if (batch->command == command && batch->level == level)
			return batch;
		write_batch(batch);
	}

	MemoryContext context =
		AllocSetContextCreate(TopTransactionContext, "geomq changes", ALLOCSET_DEFAULT_SIZES);
	Batch *batch = MemoryContextAlloc(context, sizeof *batch);

	*batch = (Batch){.store = store, .command = command, .level = level, .context = context};
	dlist_push_head(&batches, &batch->link);
	return batch;
}

NamedIndex *
log_prepare(Oid store)
{
	NamedIndex *index;

	/* Not only when the rows are written out: to wait at commit invites a deadlock. */
	LockRelationOid(store, RowExclusiveLock);
	while ((index = named_index_find(store)) != NULL)
	{
		if (named_index_is_sound(&index))
			fingerprint_append_labels(index);
		else
			fingerprint_invalidate(store);
		if (index->is_current)
			break;
	}
	return index;
}

void
log_row(RowReader *reader, Oid store, bool removed)
{
	/* Functions that the writing statement called may have advanced the current command. */
	CommandId command =
		ActiveSnapshotSet() ? GetActiveSnapshot()->curcid : GetCurrentCommandId(true);
	Batch *batch = open_batch(store, command);

	if (batch->builders[removed] == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(batch->context);

		/* Entries are merged before they are asked, so the cheapest form will do. */
		batch->builders[removed] = builder_create(row_reader_type(reader), STRUCTURE_AUTO);
		MemoryContextSwitchTo(caller);
	}
	if (reader->has_srid && !removed)
		builder_use_srid(batch->builders[removed], reader->srid);
	row_reader_add(reader, batch->builders[removed]);
	log_observer(store, command);
	if (is_closed || builder_peak_memory(batch->builders[removed]) > memory_budget() / 4)
		write_batch(batch);
}

void
log_rows(Oid store, const Builder *builder, bool removed)
{
	CommandId command = GetCurrentCommandId(true);

	/* Whoever removes a whole table keeps others waiting, so the fold is left to a later writer. */
	write_entry(store, builder, removed, command, !removed);
	log_observer(store, command);
}

void
log_flush(void)
{
	dlist_mutable_iter iter;

	dlist_foreach_modify (iter, &batches)
	{
		Batch *batch = dlist_container(Batch, link, iter.cur);

		if (batch->written_level == 0)
			write_batch(batch);
	}
}

void
log_close(void)
{
	is_closed = true;
	if (dlist_is_empty(&batches))
		return;

	/* Whatever may touch a TOAST table needs some snapshot. */
	PushActiveSnapshot(GetTransactionSnapshot());
	log_flush();
	PopActiveSnapshot();
}

List *
log_stores_to_check(void)
{
	return stores_to_check;
}

bool
log_is_visible_to(CommandId command)
{
	return command >= commands_logged;
}

void
log_commit_subtransaction(void)
{
	int parent = GetCurrentTransactionNestLevel() - 1;
	dlist_mutable_iter iter;

	dlist_foreach_modify (iter, &batches)
	{
		Batch *batch = dlist_container(Batch, link, iter.cur);

		batch->level = Min(batch->level, parent);
		batch->written_level = Min(batch->written_level, parent);
		if (batch->written_level == batch->level)
			discard(batch);
	}
}

void
log_abort_subtransaction(void)
{
	int level = GetCurrentTransactionNestLevel();
	dlist_mutable_iter iter;

	dlist_foreach_modify (iter, &batches)
	{
		Batch *batch = dlist_container(Batch, link, iter.cur);

		if (batch->level >= level)
			discard(batch);
		else if (batch->written_level >= level)
			batch->written_level = 0;
	}
}

void
log_end_transaction(void)
{
	dlist_init(&batches);
	commands_logged = 0;
	is_closed = false;
	stores_to_check = NIL;
}
