/*
 * The lightest and the heaviest interval over each cell: O(log n), in linear space.
 *
 * Counts and sums come from the endpoints by subtraction, but a minimum cannot,
 * so it is kept for each elementary interval.  Where there are hardly more cells
 * than those, as with one group on a dictionary's ranks, the table is by cell
 * and needs no search.
 */
#ifndef GEOMQ_STABBING_MINMAX_H
#define GEOMQ_STABBING_MINMAX_H

#include "core/search/endpoints.h"
#include "core/search/search.h"

typedef struct StabbingMinMax
{
	bool by_cell;
	Column pieces[DIRECTION_COUNT]; /* the piece plus 1, or 0 */
} StabbingMinMax;

extern StabbingMinMax *stabbing_minmax_build(const BuildInput *input, const EndpointsInput *sorted);
extern void stabbing_minmax_serde(StabbingMinMax *table, Directory *directory);

static inline void
stabbing_minmax_stab(const StabbingMinMax *table, const Endpoints *endpoints, Slice group,
					 uint32_t cell, Search *search)
{
	const Column *pieces = &table->pieces[search->direction];
	uint32_t entry =
		column_get(pieces, table->by_cell ? LESSER(cell, pieces->count - 1)
										  : sweep_slot(endpoints_at(endpoints, group, cell)));

	if (entry > 0)
		search_add(search, entry - 1);
}

#endif
