#include "core/search/piece_list.h"

static const RangeMin no_levels;

/* Wide sums are kept less often, so that they never take more than two words an entry. */
static uint32_t
prefix_stride(uint32_t width)
{
	return width <= 2 ? 1 : width;
}

static void
write_prefix_sums(PieceList *list, const BuildInput *input, const PieceGroups *groups)
{
	const Weights *weights = input->weights->stored;
	uint32_t width = weights_width(weights);
	uint32_t stride = prefix_stride(width);
	uint32_t row_count = groups->count / stride + 1;

	if (width == 0 || row_count == 1 || !writer_has_room(input->writer, row_count * width / 8))
		return;

	/* Biased, so that sums of both signs pack well. */
	uint64_t *rows = NEW_ARRAY(uint64_t, (size_t) row_count * width);
	uint64_t *next = rows;
	Sum sum = sum_create(weights->lanes);

	for (uint32_t row = 0; row < row_count; row++)
	{
		for (uint32_t i = row * stride - (row > 0 ? stride : 0); i < row * stride; i++)
		{
			if (i % 256 == 0)
				host_poll();
			weights_input_add(input->weights, piece_at(groups->pieces, i), 1, &sum);
		}
		for (uint32_t lane = 0; lane < width; lane++)
			*next++ = sum.lanes[lane] + SIGN_BIT;
	}
	list->prefix_sums = write_packed64(input->writer, rows, row_count * width);
	host_free(rows);
}

static void
write_best(PieceList *list, const BuildInput *input, const PieceGroups *groups)
{
	uint32_t *priorities = NEW_ARRAY(uint32_t, groups->count);

	list->best = NEW_ZEROED(RangeMin, DIRECTION_COUNT);
	for (Direction direction = 0;
		 direction < DIRECTION_COUNT && input->weights->priorities[direction]; direction++)
	{
		for (uint32_t i = 0; i < groups->count; i++)
		{
			poll_sometimes(i);
			priorities[i] = input->weights->priorities[direction][piece_at(groups->pieces, i)];
		}
		range_min_build(&list->best[direction], input->writer, priorities, groups->count);
	}
	host_free(priorities);
}

void
piece_list_build(PieceList *list, const BuildInput *input, const uint32_t *entries, uint32_t count,
				 int summaries)
{
	PieceGroups groups = {.count = count, .pieces = (uint32_t *) entries};

	*list = (PieceList){0};
	if (entries)
		list->entries = write_packed(input->writer, entries, count);
	if (input->weights && (summaries & LIST_SUMS))
		write_prefix_sums(list, input, &groups);
	if (input->weights && (summaries & LIST_BEST) && (input->needs & NEED_FIRST))
		write_best(list, input, &groups);
}

void
piece_list_serde(PieceList *list, Directory *directory)
{
	serde_column(directory, &list->entries);
	serde_column(directory, &list->prefix_sums);
	list->best = serde_optional(directory, list->best, DIRECTION_COUNT * sizeof(RangeMin));
	for (Direction direction = 0; list->best && direction < DIRECTION_COUNT; direction++)
		range_min_serde(&list->best[direction], directory);
}

static void
visit_weights(const PieceList *list, const Weights *weights, Slice run, int sign, Sum *sum)
{
	for (uint32_t position = run.from; position < run.to; position++)
		weights_add(weights, piece_list_get(list, position), sign, sum);
}

void
piece_list_sum(const PieceList *list, const Weights *weights, Slice run, int sign, Sum *sum)
{
	uint32_t width = weights_width(weights);
	uint32_t stride = prefix_stride(width);
	Slice rows = {divide_up(run.from, stride), run.to / stride};

	sum->rows += slice_size(run) * (uint64_t) sign;
	if (width == 0)
		return;
	if (list->prefix_sums.count == 0 || rows.from >= rows.to)
	{
		visit_weights(list, weights, run, sign, sum);
		return;
	}

	visit_weights(list, weights, (Slice){run.from, rows.from * stride}, sign, sum);
	visit_weights(list, weights, (Slice){rows.to * stride, run.to}, sign, sum);
	for (uint32_t lane = 0; lane < width; lane++)
		sum->lanes[lane] += (column_get64(&list->prefix_sums, rows.to * width + lane) -
							 column_get64(&list->prefix_sums, rows.from * width + lane)) *
							(uint64_t) sign;
}

Minimum
piece_list_best(const PieceList *list, const Weights *weights, Direction direction, Slice run)
{
	return range_min_find(list->best ? &list->best[direction] : &no_levels,
						  piece_list_view(list, &weights->priorities[direction]), run);
}

uint32_t
piece_list_best_position(const PieceList *list, const Weights *weights, Direction direction,
						 Minimum best)
{
	return range_min_position(list->best ? &list->best[direction] : &no_levels,
							  piece_list_view(list, &weights->priorities[direction]), best);
}
