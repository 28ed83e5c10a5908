/*
 * Pieces in groups, while an index is being built.
 *
 * A group is the pieces of one label, or of one node of a tree.  The groups lie
 * end to end in one array, and a structure is built on all of them at once and
 * asked about one, so a group costs nothing of its own.
 */
#ifndef GEOMQ_PIECE_GROUPS_H
#define GEOMQ_PIECE_GROUPS_H

#include "core/base/region.h"

typedef struct PieceGroups
{
	uint32_t count;
	uint32_t *pieces; /* NULL for 0 to count - 1 */
	uint32_t group_count;
	uint32_t *starts; /* one more than there are groups */
} PieceGroups;

/* The pieces of each group in the order of one of their cells, with those cells. */
typedef struct Ordering
{
	uint32_t *pieces; /* NULL for 0 to count - 1 */
	uint32_t *keys;
	bool moved; /* false if they were in order already; the keys are then not a copy */
} Ordering;

static inline uint32_t
piece_at(const uint32_t *pieces, uint32_t position)
{
	return pieces ? pieces[position] : position;
}

/* False for what groups_order_keys has had to sort. */
static inline bool
ordering_has_pieces(const Ordering *ordering)
{
	return ordering->pieces || !ordering->moved;
}

static inline Slice
groups_slice(const PieceGroups *groups, uint32_t group)
{
	return (Slice){groups->starts[group], groups->starts[group + 1]};
}

extern uint32_t groups_largest(const PieceGroups *groups);

/*
 * A counting sort: count the size of group g in starts[g + 2], call this, and
 * hand each piece to groups_place.
 */
extern PieceGroups groups_create(uint32_t group_count);
extern void groups_reserve(PieceGroups *groups);

static inline void
groups_place(PieceGroups *groups, uint32_t group, uint32_t piece)
{
	groups->pieces[groups->starts[group + 1]++] = piece;
}

extern void groups_free(PieceGroups *groups);

/* Sorts each group by cell, then by piece number. */
extern Ordering groups_order(const PieceGroups *groups, uint32_t *cells);

/* The same, faster, where the pieces will not be needed. */
extern Ordering groups_order_keys(const PieceGroups *groups, uint32_t *cells);
extern void ordering_free(Ordering *ordering);

/* A new array of the cells of these pieces. */
extern uint32_t *cells_of(const uint32_t *cells, const uint32_t *pieces, uint32_t count);

#endif
