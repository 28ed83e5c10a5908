/*
 * The pieces that the trees of an index share.  A piece's number is its place
 * in these columns; trees hold numbers and look the rest up here.
 */
#ifndef GEOMQ_PIECES_H
#define GEOMQ_PIECES_H

#include "trees/predicates.h"
#include "trees/weights.h"

typedef struct Pieces
{
	uint32_t count;
	uint32_t axis_count;
	bool thin[MAX_AXES]; /* lo is hi for every piece, and stored once */
	Column lo[MAX_AXES];
	Column hi[MAX_AXES];

	/* Only if some piece is a sloped segment: four doubles each, and their bounds. */
	Column segments;
	Window extent;

	Weights *weights; /* may be NULL */
} Pieces;

/* Some pieces in groups.  A tree is built on all groups, and asked about one. */
typedef struct Members
{
	uint32_t count;
	uint32_t *pieces; /* NULL for 0 to count - 1 */
	uint32_t group_count;
	uint32_t *starts; /* one more than there are groups */
} Members;

/* The pieces while they are being written. */
typedef struct Draft
{
	Writer *writer;
	uint32_t axis_count;
	bool thin[MAX_AXES];
	uint32_t *lo[MAX_AXES];
	uint32_t *hi[MAX_AXES];
	Segment *segments;
	WeightsDraft *weights;
	Members all; /* grouped by label */
} Draft;

extern void pieces_write(Pieces *pieces, const Draft *draft);
extern void pieces_transfer(Pieces *pieces, Directory *directory);
extern Segment piece_segment(const Pieces *pieces, uint32_t piece);

static inline bool
pieces_are_sloped(const Pieces *pieces)
{
	return pieces->segments.count > 0;
}

static inline uint32_t
member_at(const Members *members, uint32_t position)
{
	return members->pieces ? members->pieces[position] : position;
}

extern uint32_t members_largest_group(const Members *members);

/* Those that "keep" accepts, in the same groups. */
extern Members members_where(const Draft *draft, uint32_t axis,
							 bool (*keep)(const Draft *draft, uint32_t axis, uint32_t piece));

/* Members in the order of one of their cells, with those cells. */
typedef struct Ordering
{
	uint32_t *pieces;
	uint32_t *keys;
} Ordering;

/* Sorts each group by cell, then by piece number. */
extern Ordering members_order(const Members *members, const uint32_t *cells);
extern void ordering_free(Ordering *ordering);

#endif
