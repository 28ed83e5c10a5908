#include "core/keys/weights.h"

/* "sorted" has the pieces lightest first, each with the rank of its weight. */
static void
assign_priorities(WeightsInput *input, const Pair *sorted, uint32_t count)
{
	uint32_t with_weight = count;

	for (Direction direction = 0; direction < DIRECTION_COUNT; direction++)
		input->priorities[direction] = NEW_ARRAY(uint32_t, count);
	while (with_weight > 0 &&
		   decimal_class(input->values[sorted[with_weight - 1].key]) == DECIMAL_NULL)
		with_weight--;

	for (uint32_t from = 0, to; from < count; from = to)
	{
		for (to = from + 1; to < count && sorted[to].key == sorted[from].key; to++)
			;
		for (uint32_t i = from; i < to; i++)
		{
			poll_sometimes(i);
			input->priorities[LIGHTEST_FIRST][sorted[i].value] = i;
			input->priorities[HEAVIEST_FIRST][sorted[i].value] =
				i < with_weight ? with_weight - to + (i - from) : i;
		}
	}
}

static void
find_lanes(WeightsInput *input, uint32_t count)
{
	Weights *weights = input->stored;

	for (uint32_t rank = 0; rank < dictionary_size(&weights->values); rank++)
	{
		DecimalClass class = decimal_class(input->values[rank]);

		poll_sometimes(rank);
		weights->lanes = lanes_union(weights->lanes, lanes_of(input->values[rank]));
		weights->has_specials |= class < DECIMAL_NEGATIVE || class > DECIMAL_POSITIVE;
	}
	if (weights_width(weights) != 1)
		return;

	uint64_t *lanes = NEW_ARRAY(uint64_t, count);
	Sum sum = sum_create(weights->lanes);

	for (uint32_t piece = 0; piece < count; piece++)
	{
		poll_sometimes(piece);
		sum.lanes[0] = 0;
		weights_input_add(input, piece, 1, &sum);
		lanes[piece] = sum.lanes[0];
	}
	input->single_lane = lanes;
}

WeightsInput *
weights_build(Writer *writer, const KeySource *source, const Pair *by_id, uint32_t count)
{
	WeightsInput *input = NEW_ZEROED(WeightsInput, 1);
	Weights *weights = NEW_ZEROED(Weights, 1);
	Pair *pairs = NEW_ARRAY(Pair, count);
	bool has_tails = false;

	/* The sort is stable, so equal weights stay in the order of their ids. */
	for (uint32_t i = 0; i < count; i++)
	{
		uint32_t piece = by_id ? by_id[i].value : i;
		Key weight = source->get(source->context, piece);

		poll_sometimes(i);
		pairs[i] = (Pair){weight.head, piece};
		has_tails |= weight.tail_size > 0;
	}
	dictionary_build(&weights->values, writer, pairs, count, has_tails ? source : NULL);

	input->stored = weights;
	input->values = NEW_ARRAY(Key, dictionary_size(&weights->values));
	input->ranks = NEW_ARRAY(uint32_t, count);
	for (uint32_t i = 0; i < count; i++)
	{
		poll_sometimes(i);
		input->ranks[pairs[i].value] = (uint32_t) pairs[i].key;
		if (i == 0 || pairs[i].key != pairs[i - 1].key)
			input->values[pairs[i].key] = source->get(source->context, pairs[i].value);
	}
	weights->ranks = write_packed(writer, input->ranks, count);

	if (by_id)
		assign_priorities(input, pairs, count);
	host_free(pairs);
	for (Direction direction = 0; by_id && direction < DIRECTION_COUNT; direction++)
		weights->priorities[direction] = write_packed(writer, input->priorities[direction], count);

	find_lanes(input, count);
	return input;
}

WeightsInput *
priorities_build(Writer *writer, const KeySource *source, uint32_t count)
{
	WeightsInput *input = NEW_ZEROED(WeightsInput, 1);
	uint32_t *priorities = NEW_ARRAY(uint32_t, count);

	for (uint32_t piece = 0; piece < count; piece++)
	{
		poll_sometimes(piece);
		priorities[piece] = (uint32_t) source->get(source->context, piece).head;
	}
	input->priorities[LIGHTEST_FIRST] = priorities;
	input->stored = NEW_ZEROED(Weights, 1);
	input->stored->priorities[LIGHTEST_FIRST] = write_packed(writer, priorities, count);
	return input;
}

void
weights_serde(Weights *weights, Directory *directory)
{
	uint32_t first = (uint32_t) (weights->lanes.first - LEAST_LANE);

	dictionary_serde(&weights->values, directory);
	serde_column(directory, &weights->ranks);
	for (Direction direction = 0; direction < DIRECTION_COUNT; direction++)
		serde_column(directory, &weights->priorities[direction]);
	SERDE(directory, first, MAX_LANES);
	weights->lanes.first = (int32_t) first + LEAST_LANE;
	SERDE(directory, weights->lanes.count, MAX_LANES - first);
	SERDE(directory, weights->has_specials, 1);
}

void
weights_add(const Weights *weights, uint32_t piece, int sign, Sum *sum)
{
	Key weight = weight_of(weights, piece);

	sum_add_weight(sum, weight, sign);
	key_free(weight);
}
