#include "trees/priority_search_tree/pst_intervals.h"

#include "core/format/simd.h"

#define BLOCKS_SCANNED 6
#define BLOCKS_PREFETCHED 3

IntervalPst *
interval_pst_build(Writer *writer, const PieceGroups *groups, const Ordering *by_lo,
				   const uint32_t *hi)
{
	IntervalPst *pst = NEW_ZEROED(IntervalPst, 1);
	uint32_t block_count = divide_up(groups->count, NODE_SIZE);
	uint32_t *max_hi_before = NEW_ARRAY(uint32_t, block_count);
	uint32_t *ends = by_lo->pieces ? cells_of(hi, by_lo->pieces, groups->count) : NULL;
	const uint32_t *cells = ends ? ends : hi;

	for (uint32_t group = 0; group < groups->group_count; group++)
	{
		uint32_t farthest = 0;

		for (uint32_t i = groups->starts[group]; i < groups->starts[group + 1]; i++)
		{
			if (i % NODE_SIZE == 0)
				max_hi_before[i / NODE_SIZE] = farthest;
			farthest = GREATER(farthest, cells[i]);
		}
	}
	pst->max_hi_before = write_packed(writer, max_hi_before, block_count);
	pst_build(&pst->tree, writer, cells, NULL, groups->count, AT_LEAST);
	host_free(max_hi_before);
	if (ends)
		host_free(ends);
	return pst;
}

void
interval_pst_serde(IntervalPst *pst, Directory *directory)
{
	serde_column(directory, &pst->max_hi_before);
	pst_serde(&pst->tree, directory);
}

void
interval_pst_prefetch(const IntervalPst *pst, const PieceList *by_lo, const Column *hi,
					  uint32_t position, const Search *search)
{
	uint32_t block = position / NODE_SIZE;

	if (by_lo->entries.count > 0)
		return;
	column_prefetch(&pst->max_hi_before, block, 1);
	for (uint32_t back = 0; back < BLOCKS_PREFETCHED && back <= block; back++)
	{
		column_prefetch(hi, (block - back) * NODE_SIZE, 1);
		search_prefetch(search, (block - back) * NODE_SIZE, NODE_SIZE);
	}
}

void
interval_pst_search(const IntervalPst *pst, const PieceList *by_lo, const Column *hi, Slice slice,
					uint32_t cell, Search *search)
{
	ColumnView ends = piece_list_view(by_lo, hi);
	uint64_t before = search->count;

	/* Two matches pay for one more block, which keeps the bound, and dense ones need no tree. */
	for (uint64_t scanned = 0; slice.from < slice.to && !search_is_done(search) &&
							   scanned < BLOCKS_SCANNED + (search->count - before) / 2;
		 scanned++)
	{
		uint32_t block = (slice.to - 1) / NODE_SIZE;
		uint32_t first = GREATER(block * NODE_SIZE, slice.from);
		uint32_t mask = view_at_least(ends, first, slice.to - first, cell);
		bool is_dense = scanned >= BLOCKS_SCANNED && mask != 0;

		search_add_mask(search, by_lo, first, mask);
		if (first == slice.from || (!is_dense && column_get(&pst->max_hi_before, block) < cell))
			return;
		slice.to = first;
	}
	pst_search(&pst->tree, &(PstQuery){by_lo, hi, AT_LEAST, cell}, slice, search);
}
