/*
 * The weights of the pieces.
 *
 * Besides its weight, a piece has two priorities: its places in the orders
 * "lightest first" and "heaviest first", each with NULL last and ties by id.
 * Minimum, maximum, first and top all ask for the least priority.
 */
#ifndef GEOMQ_WEIGHTS_H
#define GEOMQ_WEIGHTS_H

#include "core/keys/dictionary.h"
#include "core/keys/exact_sum.h"

typedef enum Direction
{
	LIGHTEST_FIRST,
	HEAVIEST_FIRST,
	DIRECTION_COUNT
} Direction;

typedef struct Weights
{
	Dictionary values;
	Column ranks;
	Column priorities[DIRECTION_COUNT];
	LaneRange lanes;
	bool has_specials; /* some weight is NULL, NaN or infinite */
} Weights;

/* The weights in memory, while an index is being built. */
typedef struct WeightsInput
{
	Weights *stored;
	Key *values; /* by rank */
	uint32_t *ranks;
	uint32_t *priorities[DIRECTION_COUNT];
	uint64_t *single_lane; /* each piece's lane, if a Sum has only that one; else NULL */
} WeightsInput;

/*
 * The source gives a piece's weight; "by_id" lists the pieces in the order of
 * their ids.  Without that list there are no priorities.
 */
extern WeightsInput *weights_build(Writer *writer, const KeySource *source, const Pair *by_id,
								   uint32_t count);

/* No weights, and only the priorities for LIGHTEST_FIRST: the heads of the source's keys. */
extern WeightsInput *priorities_build(Writer *writer, const KeySource *source, uint32_t count);
extern void weights_serde(Weights *weights, Directory *directory);

/* How many of a Sum's numbers can differ from zero. */
static inline uint32_t
weights_width(const Weights *weights)
{
	return weights->lanes.count + (weights->has_specials ? SPECIAL_COUNT : 0);
}

static inline Key
weight_of(const Weights *weights, uint32_t piece)
{
	return dictionary_key(&weights->values, column_get(&weights->ranks, piece));
}

/* Neither counts the row. */
extern void weights_add(const Weights *weights, uint32_t piece, int sign, Sum *sum);

static inline void
weights_input_add(const WeightsInput *input, uint32_t piece, int sign, Sum *sum)
{
	if (input->single_lane)
		sum->lanes[0] += input->single_lane[piece] * (uint64_t) sign;
	else
		sum_add_weight(sum, input->values[input->ranks[piece]], sign);
}

#endif
