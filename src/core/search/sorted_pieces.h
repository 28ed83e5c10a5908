/*
 * Pieces sorted by one of their cells within each group, and searchable by it.
 * On values this is the one-dimensional range tree: every answer is one run.
 */
#ifndef GEOMQ_SORTED_PIECES_H
#define GEOMQ_SORTED_PIECES_H

#include "core/search/piece_list.h"

/* What to store, with the LIST_ flags: the pieces, a sorted copy of their cells, or both. */
enum
{
	ORDER_PIECES = 4,
	ORDER_PACKED_KEYS = 8,
	ORDER_FAST_KEYS = 16
};

typedef struct SortedPieces
{
	PieceList list;
	SortedKeys sorted;
	ColumnView cells; /* in this order, wherever they are kept */
} SortedPieces;

extern void sorted_pieces_build(SortedPieces *order, const BuildInput *input,
								const PieceGroups *groups, const Ordering *ordering, int keep);

/* "cells" is the column of the pieces that the order was sorted by. */
extern void sorted_pieces_serde(SortedPieces *order, const Column *cells, Directory *directory);

static inline Lookup
lookup_above(const SortedPieces *order, Slice slice, uint32_t cell)
{
	return (Lookup){&order->sorted, order->cells, slice, cell};
}

static inline Lookup
lookup_at_least(const SortedPieces *order, Slice slice, uint32_t cell)
{
	return lookup_inclusive(lookup_above(order, slice, cell));
}

static inline uint32_t
order_above(const SortedPieces *order, Slice slice, uint32_t cell)
{
	return look_up(lookup_above(order, slice, cell));
}

/* The answers of two lookups. */
static inline Slice
look_up_both(Lookup from, Lookup to)
{
	Lookup both[] = {from, to};

	lookups_narrow(both, 2);
	return (Slice){lookup_finish(&both[0]), lookup_finish(&both[1])};
}

/* The positions whose cells are in the region on this axis. */
static inline Slice
order_within(const SortedPieces *order, Slice slice, const Region *region, uint32_t axis)
{
	return look_up_both(lookup_at_least(order, slice, region->min[axis]),
						lookup_above(order, slice, region->max[axis]));
}

#endif
