/*
 * The priority search tree on intervals as points (lo, hi).  Among intervals in
 * the order of their starts, it finds those before a position that end at or
 * after a cell.  O(log n + k), in linear space.
 *
 * Most intervals are short, so the matches are usually the last few.  Each
 * block of 16 has the greatest end before it, and the tree is asked only if a
 * short scan backwards does not come to the end of the matches.
 */
#ifndef GEOMQ_PST_INTERVALS_H
#define GEOMQ_PST_INTERVALS_H

#include "trees/priority_search_tree/priority_search_tree.h"

typedef struct IntervalPst
{
	Column max_hi_before; /* for each block, within its first piece's group */
	PrioritySearchTree tree;
} IntervalPst;

extern IntervalPst *interval_pst_build(Writer *writer, const PieceGroups *groups,
									   const Ordering *by_lo, const uint32_t *hi);
extern void interval_pst_serde(IntervalPst *pst, Directory *directory);

/* Prefetches what a search needs first, while the end of its slice is only known roughly. */
extern void interval_pst_prefetch(const IntervalPst *pst, const PieceList *by_lo, const Column *hi,
								  uint32_t position, const Search *search);

/* The slice lies within one group. */
extern void interval_pst_search(const IntervalPst *pst, const PieceList *by_lo, const Column *hi,
								Slice slice, uint32_t cell, Search *search);

#endif
