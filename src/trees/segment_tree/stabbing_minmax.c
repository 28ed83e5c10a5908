#include "trees/segment_tree/stabbing_minmax.h"

#include "core/base/min_heap.h"

/* An interval that has ended leaves the heap only when it comes to the top. */
static void
find_best(const EndpointsInput *sorted, const uint32_t *hi, const uint32_t *priorities,
		  bool by_cell, uint32_t *best, MinHeap *heap)
{
	uint32_t filled = 0;
	uint32_t current = 0;

	for (Sweep sweep = {.input = sorted}; sweep_next(&sweep);)
	{
		if (sweep.before.started == sweep.after.ended)
			heap->count = 0;
		for (uint32_t i = sweep.before.started; i < sweep.after.started; i++)
		{
			uint32_t piece = piece_at(sorted->by_lo.pieces, i);

			poll_sometimes(i);
			min_heap_push(heap, (uint64_t) priorities[piece] << 32 | piece);
		}
		while (heap->count > 0 && hi[(uint32_t) heap->entries[0]] < sweep.cell)
		{
			poll_sometimes(heap->count);
			min_heap_pop(heap);
		}
		for (uint32_t next = by_cell ? sweep.cell : sweep_slot(sweep.after); filled < next;)
			best[filled++] = current;
		current = heap->count > 0 ? (uint32_t) heap->entries[0] + 1 : 0;
	}
}

StabbingMinMax *
stabbing_minmax_build(const BuildInput *input, const EndpointsInput *sorted)
{
	StabbingMinMax *table = NEW_ZEROED(StabbingMinMax, 1);
	const PieceGroups *groups = sorted->groups;
	uint64_t cell_count =
		groups->count > 0 ? (uint64_t) sorted->by_hi.keys[groups->count - 1] + 2 : 1;

	table->by_cell = groups->group_count == 1 && cell_count <= 4 * ((uint64_t) groups->count + 1);

	uint32_t size = table->by_cell ? (uint32_t) cell_count : 2 * groups->count + 1;
	uint32_t *best = NEW_ZEROED(uint32_t, size);
	MinHeap heap = {0};

	for (Direction direction = 0; direction < DIRECTION_COUNT; direction++)
	{
		find_best(sorted, input->hi[sorted->axis], input->weights->priorities[direction],
				  table->by_cell, best, &heap);
		table->pieces[direction] = write_packed(input->writer, best, size);
	}
	host_free(best);
	if (heap.entries)
		host_free(heap.entries);
	return table;
}

void
stabbing_minmax_serde(StabbingMinMax *table, Directory *directory)
{
	SERDE(directory, table->by_cell, 1);
	for (Direction direction = 0; direction < DIRECTION_COUNT; direction++)
		serde_column(directory, &table->pieces[direction]);
}
