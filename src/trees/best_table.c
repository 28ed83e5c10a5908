#include "trees/best_table.h"

#include "trees/heap.h"

/* An interval that has ended leaves the heap only when it comes to the top. */
static void
find_best(const EndpointsDraft *sorted, const uint32_t *hi, const uint32_t *priorities,
		  uint32_t *best, Heap *heap)
{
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
		best[progress_slot(sweep.after)] = heap->count > 0 ? (uint32_t) heap->entries[0] + 1 : 0;
	}
}

BestTable *
best_table_build(const Draft *draft, const EndpointsDraft *sorted)
{
	BestTable *table = NEW_ZEROED(BestTable, 1);
	uint32_t slot_count = 2 * sorted->members->count + 1;
	uint32_t *best = NEW_ZEROED(uint32_t, slot_count);
	Heap heap = {0};

	for (Direction direction = 0; direction < DIRECTION_COUNT; direction++)
	{
		find_best(sorted, draft->hi[sorted->axis], draft->weights->priorities[direction], best,
				  &heap);
		table->pieces[direction] = write_packed(draft->writer, best, slot_count);
	}
	host_free(best);
	if (heap.entries)
		host_free(heap.entries);
	return table;
}

void
best_table_transfer(BestTable *table, Directory *directory)
{
	for (Direction direction = 0; direction < DIRECTION_COUNT; direction++)
		transfer_column(directory, &table->pieces[direction]);
}
