/*
 * Intervals sorted by their starts and by their ends.
 *
 * Over a cell lie those that have started less those that have ended, which is
 * the segment tree's counting form: O(log n) for counts and sums, in linear
 * space.  The two numbers together say how many events a sweep has passed, and
 * so name the elementary interval, or "slot", that the cell is in.
 */
#ifndef GEOMQ_ENDPOINTS_H
#define GEOMQ_ENDPOINTS_H

#include "core/search/sorted_pieces.h"

typedef struct Endpoints
{
	uint32_t axis;
	SortedPieces by_lo;
	SortedPieces by_hi; /* zeroed unless something needs it */
} Endpoints;

/* The same orders in memory, for the structures that are built on them. */
typedef struct EndpointsInput
{
	const PieceGroups *groups;
	uint32_t axis;
	Ordering by_lo;
	Ordering by_hi;
} EndpointsInput;

/* How far a sweep has come: a position in by_lo, and one in by_hi. */
typedef struct SweepPosition
{
	uint32_t started;
	uint32_t ended;
} SweepPosition;

/* The flags are sorted_pieces_build's; with none for the ends, they are not sorted. */
extern EndpointsInput endpoints_build(Endpoints *endpoints, const BuildInput *input,
									  const PieceGroups *groups, uint32_t axis, int keep_starts,
									  int keep_ends);
extern void endpoints_input_free(EndpointsInput *input);
extern void endpoints_serde(Endpoints *endpoints, const Pieces *pieces, uint32_t axis,
							Directory *directory);

/* Those that have ended before "min", and those that have started by "max". */
static inline SweepPosition
endpoints_across(const Endpoints *endpoints, Slice group, uint32_t min, uint32_t max)
{
	Slice over = look_up_both(lookup_at_least(&endpoints->by_hi, group, min),
							  lookup_above(&endpoints->by_lo, group, max));

	return (SweepPosition){over.to, over.from};
}

static inline SweepPosition
endpoints_at(const Endpoints *endpoints, Slice group, uint32_t cell)
{
	return endpoints_across(endpoints, group, cell, cell);
}

static inline uint32_t
sweep_slot(SweepPosition position)
{
	return position.started + position.ended;
}

/* Goes through all groups, and stops at each cell where something starts or has just ended. */
typedef struct Sweep
{
	const EndpointsInput *input;
	uint32_t group;
	uint32_t cell;
	SweepPosition before;
	SweepPosition after;
} Sweep;

static inline bool
sweep_next(Sweep *sweep)
{
	const PieceGroups *groups = sweep->input->groups;
	const uint32_t *lo = sweep->input->by_lo.keys;
	const uint32_t *hi = sweep->input->by_hi.keys;
	SweepPosition at = sweep->after;

	if (at.ended == groups->count)
		return false;
	while (at.ended == groups->starts[sweep->group + 1])
		sweep->group++;

	uint32_t end = groups->starts[sweep->group + 1];
	uint32_t cell = LESSER(hi[at.ended] + 1, at.started < end ? lo[at.started] : UINT32_MAX);

	sweep->before = at;
	sweep->cell = cell;

	/* Mostly one thing starts or ends, and no branch could foresee which. */
	at.started += at.started < end && lo[at.started] == cell;
	at.ended += hi[at.ended] < cell;
	for (; at.ended < end && hi[at.ended] < cell; at.ended++)
		poll_sometimes(at.ended);
	for (; at.started < end && lo[at.started] == cell; at.started++)
		poll_sometimes(at.started);
	sweep->after = at;
	return true;
}

/* Adds the weights that start at this stop, and takes out those that have ended.  Not the rows. */
static inline void
sweep_add_weights(const Sweep *sweep, const WeightsInput *weights, Sum *sum)
{
	for (uint32_t i = sweep->before.started; i < sweep->after.started; i++)
		weights_input_add(weights, piece_at(sweep->input->by_lo.pieces, i), 1, sum);
	for (uint32_t i = sweep->before.ended; i < sweep->after.ended; i++)
		weights_input_add(weights, piece_at(sweep->input->by_hi.pieces, i), -1, sum);
}

#endif
