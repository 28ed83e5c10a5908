/*
 * Pieces in some order.  Trees answer in runs of such lists, and in a weighted
 * index a list can give a run's sum and its best piece without visiting it.
 */
#ifndef GEOMQ_PIECE_LIST_H
#define GEOMQ_PIECE_LIST_H

#include "core/search/pieces.h"
#include "core/search/range_min.h"

/* What a list keeps if the index has weights: prefix sums, and range minima of the priorities. */
enum
{
	LIST_PLAIN = 0,
	LIST_SUMS = 1,
	LIST_BEST = 2
};

/* A zeroed list is all pieces in their own order, with nothing kept. */
typedef struct PieceList
{
	Column entries;
	Column prefix_sums;
	RangeMin *best; /* one for each direction, or NULL */
} PieceList;

/* With no entries, the pieces are 0 to count - 1. */
extern void piece_list_build(PieceList *list, const BuildInput *input, const uint32_t *entries,
							 uint32_t count, int summaries);
extern void piece_list_serde(PieceList *list, Directory *directory);

static inline uint32_t
piece_list_get(const PieceList *list, uint32_t position)
{
	return list->entries.count > 0 ? column_get(&list->entries, position) : position;
}

/* A column of the pieces, in the list's order. */
static inline ColumnView
piece_list_view(const PieceList *list, const Column *column)
{
	return (ColumnView){column, list->entries.count > 0 ? &list->entries : NULL};
}

/* Adds a run's weights and rows to the sum, times the sign. */
extern void piece_list_sum(const PieceList *list, const Weights *weights, Slice run, int sign,
						   Sum *sum);

/* The least priority in a run, and where it is. */
extern Minimum piece_list_best(const PieceList *list, const Weights *weights, Direction direction,
							   Slice run);
extern uint32_t piece_list_best_position(const PieceList *list, const Weights *weights,
										 Direction direction, Minimum best);

#endif
