#include "core/keys/weights.h"

/* "sorted" has the pieces lightest first, each with the rank of its weight. */
static void
assign_priorities(WeightsDraft *draft, const Pair *sorted, uint32_t count)
{
	uint32_t with_weight = count;

	while (with_weight > 0 &&
		   decimal_class(draft->values[sorted[with_weight - 1].key]) == DECIMAL_NULL)
		with_weight--;

	for (uint32_t from = 0, to; from < count; from = to)
	{
		for (to = from + 1; to < count && sorted[to].key == sorted[from].key; to++)
			;
		for (uint32_t i = from; i < to; i++)
		{
			poll_sometimes(i);
			draft->priorities[LIGHTEST_FIRST][sorted[i].value] = i;
			draft->priorities[HEAVIEST_FIRST][sorted[i].value] =
				i < with_weight ? with_weight - to + (i - from) : i;
		}
	}
}

static void
find_lanes(WeightsDraft *draft, uint32_t count)
{
	Weights *weights = draft->stored;

	for (uint32_t rank = 0; rank < dictionary_size(&weights->values); rank++)
	{
		DecimalClass class = decimal_class(draft->values[rank]);

		poll_sometimes(rank);
		weights->lanes = lanes_union(weights->lanes, lanes_of(draft->values[rank]));
		weights->has_tallies |= class < DECIMAL_NEGATIVE || class > DECIMAL_POSITIVE;
	}
	if (weights_width(weights) != 1)
		return;

	uint64_t *lanes = NEW_ARRAY(uint64_t, count);
	Sum sum = sum_create(weights->lanes);

	for (uint32_t piece = 0; piece < count; piece++)
	{
		poll_sometimes(piece);
		sum.lanes[0] = 0;
		weights_draft_add(draft, piece, 1, &sum);
		lanes[piece] = sum.lanes[0];
	}
	draft->single_lane = lanes;
}

WeightsDraft *
weights_build(Writer *writer, const KeySource *source, const Pair *by_id, uint32_t count)
{
	WeightsDraft *draft = NEW_ZEROED(WeightsDraft, 1);
	Weights *weights = NEW_ZEROED(Weights, 1);
	Pair *pairs = NEW_ARRAY(Pair, count);

	/* The sort is stable, so equal weights stay in the order of their ids. */
	for (uint32_t i = 0; i < count; i++)
	{
		poll_sometimes(i);
		pairs[i] = (Pair){source->get(source->context, by_id[i].value).head, by_id[i].value};
	}
	dictionary_build(&weights->values, writer, pairs, count, source);

	draft->stored = weights;
	draft->values = NEW_ARRAY(Key, dictionary_size(&weights->values));
	draft->ranks = NEW_ARRAY(uint32_t, count);
	for (uint32_t i = 0; i < count; i++)
	{
		poll_sometimes(i);
		draft->ranks[pairs[i].value] = (uint32_t) pairs[i].key;
		if (i == 0 || pairs[i].key != pairs[i - 1].key)
			draft->values[pairs[i].key] = source->get(source->context, pairs[i].value);
	}
	weights->ranks = write_packed(writer, draft->ranks, count);

	for (Direction direction = 0; direction < DIRECTION_COUNT; direction++)
		draft->priorities[direction] = NEW_ARRAY(uint32_t, count);
	assign_priorities(draft, pairs, count);
	host_free(pairs);
	for (Direction direction = 0; direction < DIRECTION_COUNT; direction++)
		weights->priorities[direction] = write_packed(writer, draft->priorities[direction], count);

	find_lanes(draft, count);
	return draft;
}

void
weights_transfer(Weights *weights, Directory *directory)
{
	uint32_t first = (uint32_t) (weights->lanes.first - LEAST_LANE);

	dictionary_transfer(&weights->values, directory);
	transfer_column(directory, &weights->ranks);
	for (Direction direction = 0; direction < DIRECTION_COUNT; direction++)
		transfer_column(directory, &weights->priorities[direction]);
	TRANSFER(directory, first, MAX_LANES);
	weights->lanes.first = (int32_t) first + LEAST_LANE;
	TRANSFER(directory, weights->lanes.count, MAX_LANES - first);
	TRANSFER(directory, weights->has_tallies, 1);
}

void
weights_add(const Weights *weights, uint32_t piece, int sign, Sum *sum)
{
	Key weight = weight_of(weights, piece);

	sum_add_weight(sum, weight, sign);
	key_free(weight);
}
