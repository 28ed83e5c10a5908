/*
 * Pieces sorted by one of their cells within each group, and searchable by it.
 * On values this is the one-dimensional range tree: every answer is one run.
 */
#ifndef GEOMQ_CELL_ORDER_H
#define GEOMQ_CELL_ORDER_H

#include "trees/piece_list.h"

/* What an order keeps, besides the LIST_ summaries.  It needs its pieces or its keys. */
enum
{
	ORDER_PIECES = 4,
	ORDER_PACKED_KEYS = 8,
	ORDER_FAST_KEYS = 16
};

typedef struct CellOrder
{
	PieceList list;
	SortedKeys sorted;
	ColumnView cells; /* in this order, wherever they are kept */
} CellOrder;

extern void cell_order_build(CellOrder *order, const Draft *draft, const Members *members,
							 const Ordering *ordering, int keep);

/* "cells" is the column of the pieces that the order was sorted by. */
extern void cell_order_transfer(CellOrder *order, const Column *cells, Directory *directory);

static inline uint32_t
order_above(const CellOrder *order, Slice slice, uint32_t cell)
{
	return first_above(&order->sorted, order->cells, slice, cell);
}

static inline uint32_t
order_at_least(const CellOrder *order, Slice slice, uint32_t cell)
{
	return first_at_least(&order->sorted, order->cells, slice, cell);
}

/* The positions whose cells are in the region on this axis. */
static inline Slice
order_within(const CellOrder *order, Slice slice, const Region *region, uint32_t axis)
{
	return keys_between(&order->sorted, order->cells, slice, region->min[axis], region->max[axis]);
}

#endif
