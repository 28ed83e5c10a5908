#include "trees/segment_tree/stabbing_minmax.h"

#include "core/base/min_heap.h"

/* An interval that has ended leaves the heap only when it comes to the top. */
static void
find_best(const EndpointsDraft *sorted, const uint32_t *hi, const uint32_t *priorities,
		  bool by_cell, uint32_t *best, Heap *heap)
{
	uint32_t filled = 0;
	uint32_t current = 0;

	for (Sweep sweep = {.draft = sorted}; sweep_next(&sweep);)
	{
		if (sweep.before.started == sweep.after.ended)
			heap->count = 0;
		for (uint32_t i = sweep.before.started; i < sweep.after.started; i++)
		{
			uint32_t piece = piece_at(sorted->by_lo.pieces, i);

			poll_sometimes(i);
			heap_push(heap, (uint64_t) priorities[piece] << 32 | piece);
		}
		while (heap->count > 0 && hi[(uint32_t) heap->entries[0]] < sweep.cell)
		{
			poll_sometimes(heap->count);
			heap_pop(heap);
		}
		for (uint32_t next = by_cell ? sweep.cell : progress_slot(sweep.after); filled < next;)
			best[filled++] = current;
		current = heap->count > 0 ? (uint32_t) heap->entries[0] + 1 : 0;
	}
}

BestTable *
best_table_build(const Draft *draft, const EndpointsDraft *sorted)
{
	BestTable *table = NEW_ZEROED(BestTable, 1);
	const Members *members = sorted->members;
	uint64_t cell_count =
		members->count > 0 ? (uint64_t) sorted->by_hi.keys[members->count - 1] + 2 : 1;

	table->by_cell = members->group_count == 1 && cell_count <= 4 * ((uint64_t) members->count + 1);

	uint32_t size = table->by_cell ? (uint32_t) cell_count : 2 * members->count + 1;
	uint32_t *best = NEW_ZEROED(uint32_t, size);
	Heap heap = {0};

	for (Direction direction = 0; direction < DIRECTION_COUNT; direction++)
	{
		find_best(sorted, draft->hi[sorted->axis], draft->weights->priorities[direction],
				  table->by_cell, best, &heap);
		table->pieces[direction] = write_packed(draft->writer, best, size);
	}
	host_free(best);
	if (heap.entries)
		host_free(heap.entries);
	return table;
}

void
best_table_transfer(BestTable *table, Directory *directory)
{
	TRANSFER(directory, table->by_cell, 1);
	for (Direction direction = 0; direction < DIRECTION_COUNT; direction++)
		transfer_column(directory, &table->pieces[direction]);
}
