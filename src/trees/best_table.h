/*
 * The lightest and the heaviest interval over each elementary interval: what
 * the segment tree's counting form keeps for a minimum, which cannot be had by
 * subtraction.  One read after the search, and four entries an interval.
 */
#ifndef GEOMQ_BEST_TABLE_H
#define GEOMQ_BEST_TABLE_H

#include "trees/endpoints.h"
#include "trees/search.h"

typedef struct BestTable
{
	Column pieces[DIRECTION_COUNT]; /* by slot: the piece plus 1, or 0 */
} BestTable;

extern BestTable *best_table_build(const Draft *draft, const EndpointsDraft *sorted);
extern void best_table_transfer(BestTable *table, Directory *directory);

static inline void
best_table_stab(const BestTable *table, Progress at, Search *search)
{
	uint32_t entry = column_get(&table->pieces[search->direction], progress_slot(at));

	if (entry > 0)
		search_add(search, entry - 1);
}

#endif
