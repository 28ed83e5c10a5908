#include "postgres.h"

#include "access/generic_xlog.h"
#include "lib/stringinfo.h"
#include "utils/memutils.h"

#include "am/merge.h"
#include "am/pending.h"
#include "named/util/memory_budget.h"
#include "pg/runtime/compat.h"
#include "pg/value/build_value.h"

/* A new part swallows those up to this many times its size, so that there are O(log n). */
#define SWALLOW_RATIO 4

#define MEMORY_CHECK_INTERVAL 64

/* The entries of one pattern that are not yet written. */
typedef struct Batch
{
	struct Merge *merge;
	Pattern pattern;
	MemoryContext context;
	Builder *builder;
	BlockNumber least_block;
	BlockNumber greatest_block;
} Batch;

struct Merge
{
	MemoryContext context;
	MemoryContext caller;
	const IndexColumns *columns;
	DeadRows *dead;
	IndexView view;
	FreeSpace space;

	List *batches;
	uint64 added;

	/* What the metapage will say. */
	List *parts;
	uint64 last_stamp;
	bool has_taken_pending;
	bool has_changed;
	bool has_dropped;
};

/*
 * Writers extend the index only while they hold the metapage, and link the new
 * page before they let go.  So a block that exists now and is in no use is free,
 * and stays so until this merge hands it out.
 */
static void
find_free_space(Merge *merge)
{
	IndexView *view = &merge->view;
	FreeSpace *space = &merge->space;
	Buffer buffer = meta_lock(view->index, BUFFER_LOCK_SHARE, &view->meta);
	BlockNumber block_count = RelationGetNumberOfBlocks(view->index);
	PendingCursor cursor;
	ListCell *cell;

	UnlockReleaseBuffer(buffer);
	*space = free_space_create(block_count);
	for (uint32 i = 0; i < view->meta.spare_count; i++)
		free_space_mark(space, view->meta.spares[i], 1);
	pending_begin(&cursor, view, false);
	while (pending_next_page(&cursor))
		free_space_mark(space, cursor.current_block, 1);
	free_space_mark_blob(space, &view->meta.list, view->meta.list_extents);
	merge->parts = part_list_read(view);
	foreach (cell, merge->parts)
	{
		const StoredPart *part = lfirst(cell);

		free_space_mark_blob(space, &part->blob, part->extents);
	}
}

Merge *
merge_begin(Relation index, const IndexColumns *columns, DeadRows *dead)
{
	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "geomq merge", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	Merge *merge = palloc(sizeof *merge);

	*merge = (Merge){.context = context,
					 .caller = caller,
					 .columns = columns,
					 .dead = dead,
					 .view.index = index};
	find_free_space(merge);
	merge->last_stamp = merge->view.meta.list.stamp;
	return merge;
}

static Batch *
batch_for(Merge *merge, Pattern pattern)
{
	ListCell *cell;

	foreach (cell, merge->batches)
		if (((Batch *) lfirst(cell))->pattern == pattern)
			return lfirst(cell);

	MemoryContext context =
		AllocSetContextCreate(merge->context, "geomq batch", ALLOCSET_SMALL_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	Batch *batch = palloc(sizeof *batch);

	*batch = (Batch){.merge = merge,
					 .pattern = pattern,
					 .context = context,
					 .builder = part_builder_create(merge->columns, pattern),
					 .least_block = MaxBlockNumber};
	MemoryContextSwitchTo(merge->context);
	merge->batches = lappend(merge->batches, batch);
	MemoryContextSwitchTo(caller);
	return batch;
}

/* Makes a part of it, which no reader knows yet. */
static void
write_batch(Merge *merge, Batch *batch)
{
	MemoryContext caller = MemoryContextSwitchTo(batch->context);
	bytea *value = build_bytea(batch->builder);
	Blob blob = {.stamp = ++merge->last_stamp, .size = VARSIZE(value) - VARHDRSZ};
	Extent *extents = blob_write(merge->view.index, &merge->space, &blob, VARDATA(value));

	MemoryContextSwitchTo(merge->context);

	StoredPart *part = palloc(sizeof *part + blob.extent_count * sizeof *extents);

	*part = (StoredPart){.blob = blob,
						 .row_count = builder_row_count(batch->builder),
						 .build_memory = builder_peak_memory(batch->builder),
						 .least_block = batch->least_block,
						 .greatest_block = batch->greatest_block,
						 .pattern = batch->pattern};
	memcpy(part->extents, extents, blob.extent_count * sizeof *extents);
	merge->parts = lcons(part, merge->parts);
	merge->has_changed = true;
	merge->batches = list_delete_ptr(merge->batches, batch);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(batch->context);
}

static void
stay_within_memory(Merge *merge)
{
	Batch *largest = linitial(merge->batches);
	size_t total = 0;
	ListCell *cell;

	foreach (cell, merge->batches)
	{
		Batch *batch = lfirst(cell);

		total += builder_peak_memory(batch->builder);
		if (builder_peak_memory(batch->builder) > builder_peak_memory(largest->builder))
			largest = batch;
	}
	if (total > memory_budget())
		write_batch(merge, largest);
}

static bool
is_dead(const Merge *merge, uint64 id)
{
	ItemPointerData tid = id_to_tid(id);

	return merge->dead->contains(&tid, merge->dead->state);
}

static inline bool
drop_if_dead(Merge *merge, const IndexEntry *entry)
{
	if (merge->dead == NULL || !is_dead(merge, entry->id))
		return false;
	merge->dead->dropped++;
	merge->has_dropped = true;
	return true;
}

static inline void
batch_add(Batch *batch, const IndexEntry *entry)
{
	batch->least_block = Min(batch->least_block, id_block(entry->id));
	batch->greatest_block = Max(batch->greatest_block, id_block(entry->id));
	part_builder_add(batch->builder, entry);
}

void
merge_add(Merge *merge, const IndexEntry *entry)
{
	if (drop_if_dead(merge, entry))
		return;
	batch_add(batch_for(merge, entry->pattern), entry);
	if (++merge->added % MEMORY_CHECK_INTERVAL == 0)
		stay_within_memory(merge);
}

void
merge_take_pending(Merge *merge)
{
	PendingCursor cursor;
	IndexEntry entry;

	pending_begin(&cursor, &merge->view, true);
	while (pending_next(&cursor, &entry))
	{
		if (entry.axis_count != pattern_axes(merge->columns, entry.pattern).count)
			index_is_damaged(merge->view.index, cursor.current_block, "An entry has other axes");
		merge_add(merge, &entry);
	}
	merge->has_taken_pending = true;
	merge->has_changed |= merge->view.meta.first_number < merge->view.meta.last_number;
}

static void
add_to_merge(const IndexEntry *entry, void *merge)
{
	merge_add(merge, entry);
}

static void
add_to_batch(const IndexEntry *entry, void *batch)
{
	if (!drop_if_dead(((Batch *) batch)->merge, entry))
		batch_add(batch, entry);
}

static bool
has_dead_entry(const Merge *merge, const GeoIndex *value)
{
	for (uint32 piece = 0; piece < value->pieces.count; piece++)
		if (is_dead(merge, key_to_int((Key){.head = index_piece_id(value, piece).low})))
			return true;
	return false;
}

static bool
has_peer(const Merge *merge, const StoredPart *part)
{
	ListCell *cell;

	foreach (cell, merge->parts)
	{
		const StoredPart *other = lfirst(cell);

		if (other != part && other->pattern == part->pattern &&
			Max(other->row_count, part->row_count) <=
				(uint64) SWALLOW_RATIO * Min(other->row_count, part->row_count) &&
			(uint64) other->build_memory + part->build_memory <= memory_budget())
			return true;
	}
	return false;
}

/* Moves the entries of a part into a batch; or with no batch, into the merge if that is of use. */
static void
take_part(Merge *merge, StoredPart *part, Batch *batch)
{
	MemoryContext scratch =
		AllocSetContextCreate(merge->context, "geomq part", ALLOCSET_DEFAULT_SIZES);

	MemoryContextSwitchTo(scratch);

	const GeoIndex *value = part_load(&merge->view, merge->columns, part);
	bool is_taken = batch != NULL || has_peer(merge, part) || has_dead_entry(merge, value);

	if (batch)
		part_visit(value, part->pattern, add_to_batch, batch);
	else if (is_taken)
		part_visit(value, part->pattern, add_to_merge, merge);
	MemoryContextSwitchTo(merge->context);
	MemoryContextDelete(scratch);
	if (is_taken)
	{
		merge->parts = list_delete_ptr(merge->parts, part);
		merge->has_changed = true;
	}
}

uint64
merge_review_part(Merge *merge, uint64 stamp)
{
	for (int i = 0; i < list_length(merge->parts); i++)
	{
		StoredPart *part = list_nth(merge->parts, i);

		if (part->blob.stamp <= stamp)
		{
			if (merge->dead || has_peer(merge, part))
				take_part(merge, part, NULL);
			return part->blob.stamp;
		}
	}
	return 0;
}

static StoredPart *
part_to_swallow(const Merge *merge, const Batch *batch, size_t memory)
{
	StoredPart *smallest = NULL;
	ListCell *cell;

	foreach (cell, merge->parts)
	{
		StoredPart *part = lfirst(cell);

		if (part->pattern == batch->pattern &&
			part->row_count <= SWALLOW_RATIO * builder_row_count(batch->builder) &&
			part->build_memory + builder_peak_memory(batch->builder) <= memory &&
			(smallest == NULL || part->row_count < smallest->row_count))
			smallest = part;
	}
	return smallest;
}

/* Writers take spares while this runs, but none but a merge adds any. */
static void
publish(Merge *merge)
{
	Relation index = merge->view.index;
	BlockNumber spares[SPARE_PAGES];
	uint32 spare_count = 0;
	StringInfoData bytes;
	Meta meta;
	ListCell *cell;

	/* Before the list is written, whose higher block then makes sure that they survive a crash. */
	meta_read(index, &meta);
	while (meta.spare_count + spare_count < SPARE_PAGES &&
		   (spares[spare_count] = free_space_take(&merge->space)) != P_NEW)
		spare_count++;

	initStringInfo(&bytes);
	foreach (cell, merge->parts)
		appendBinaryStringInfo(&bytes, lfirst(cell), (int) stored_part_size(lfirst(cell)));

	Blob list = {.stamp = ++merge->last_stamp, .size = bytes.len + LIST_END_SIZE};
	Extent *extents = blob_write(index, &merge->space, &list, bytes.data);

	if (list.extent_count > MAX_LIST_EXTENTS)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("index \"%s\" has too many parts", RelationGetRelationName(index)),
				errhint("Raise maintenance_work_mem, and rebuild it with REINDEX."));

	Buffer buffer = meta_lock(index, BUFFER_LOCK_EXCLUSIVE, &meta);
	GenericXLogState *change = GenericXLogStart(index);

	meta.list = list;
	memcpy(meta.list_extents, extents, list.extent_count * sizeof *extents);
	meta.removals += merge->has_dropped;
	while (spare_count > 0)
		meta.spares[meta.spare_count++] = spares[--spare_count];
	if (merge->has_taken_pending)
	{
		meta.first_number = merge->view.meta.last_number;
		meta.first_block = merge->view.meta.last_block;
	}
	meta_store(GenericXLogRegisterBuffer(change, buffer, 0), &meta);
	GenericXLogFinish(change);
	UnlockReleaseBuffer(buffer);
}

uint64
merge_finish(Merge *merge, size_t memory)
{
	uint64 entries = 0;
	ListCell *cell;

	while (merge->batches != NIL)
	{
		Batch *batch = llast(merge->batches);

		for (StoredPart *part; (part = part_to_swallow(merge, batch, memory)) != NULL;)
			take_part(merge, part, batch);
		write_batch(merge, batch);
	}
	if (merge->has_changed)
		publish(merge);
	foreach (cell, merge->parts)
		entries += ((StoredPart *) lfirst(cell))->row_count;
	MemoryContextSwitchTo(merge->caller);
	MemoryContextDelete(merge->context);
	return entries;
}
