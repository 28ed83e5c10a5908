#include "core/search/pieces.h"

#include <math.h>

/* Segments are long if an average point lies in this many of their bounding boxes. */
#define LEAST_OVERLAP 16

/* Shares of the extent are added as integers, in these units, so that their order is no matter. */
#define WHOLE_EXTENT 0x1p32

void
input_measure_segments(BuildInput *input)
{
	const Segment *end = input->segments + input->all.count;
	Window extent = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
	uint64_t covered = 0;

	for (const Segment *segment = input->segments; segment < end; segment++)
		for (uint32_t axis = 0; axis < 2; axis++)
		{
			extent.min[axis] =
				LESSER(extent.min[axis], LESSER(segment->from[axis], segment->to[axis]));
			extent.max[axis] =
				GREATER(extent.max[axis], GREATER(segment->from[axis], segment->to[axis]));
		}
	host_poll();
	for (const Segment *segment = input->segments; segment < end; segment++)
	{
		double share = (segment->to[0] - segment->from[0]) / (extent.max[0] - extent.min[0]) *
					   (fabs(segment->to[1] - segment->from[1]) / (extent.max[1] - extent.min[1]));

		covered += isnan(share) ? 0 : (uint64_t) (share * WHOLE_EXTENT);
	}
	input->extent = extent;
	input->box_overlap = (uint32_t) (covered / (uint64_t) WHOLE_EXTENT);
}

void
pieces_copy_long_segments(const BuildInput *input)
{
	Pieces *pieces = input->stored;

	if (input->box_overlap >= LEAST_OVERLAP && pieces->segments.count == 0)
		pieces->segments = write_unpacked(input->writer, input->segments,
										  SEGMENT_WORDS * pieces->count, sizeof(double));
}

static void
write_segments(Pieces *pieces, const BuildInput *input)
{
	uint32_t *descends = NEW_ARRAY(uint32_t, pieces->count);

	for (uint32_t piece = 0; piece < pieces->count; piece++)
		descends[piece] = segment_descends(&input->segments[piece]);
	pieces->descends = write_packed(input->writer, descends, pieces->count);
	host_free(descends);
	pieces->extent = input->extent;
}

void
pieces_write(const BuildInput *input)
{
	Pieces *pieces = input->stored;
	size_t padding = sizeof(uint32_t) * input->all.count;

	*pieces = (Pieces){.count = input->all.count,
					   .axis_count = input->axis_count,
					   .weights = input->weights ? input->weights->stored : NULL};

	for (uint32_t axis = 0; axis < input->axis_count; axis++)
	{
		pieces->points_only[axis] = input->points_only[axis];
		pieces->lo[axis] = write_unpacked(input->writer, input->lo[axis], pieces->count, 4);
		if (!input->points_only[axis])
			pieces->hi[axis] = write_unpacked(input->writer, input->hi[axis], pieces->count, 4);
	}
	/* Rows of labels alone have no cells, but pieces_serde counts on their bytes. */
	if (input->axis_count == 0 && writer_has_room(input->writer, padding))
		memset(writer_extend(input->writer, padding), 0, padding);
	if (input->segments)
		write_segments(pieces, input);
}

static void
serde_double(Directory *directory, double *value)
{
	uint64_t bits;

	memcpy(&bits, value, sizeof bits);
	serde_u64(directory, &bits);
	memcpy(value, &bits, sizeof bits);
}

void
pieces_serde(Pieces *pieces, Directory *directory)
{
	/* Every piece takes four bytes, so no count asks for more memory than the value justifies. */
	SERDE(directory, pieces->count,
		  (directory->writer ? MAX_VALUE_SIZE : directory->body_size) / 4);

	for (uint32_t axis = 0; axis < pieces->axis_count; axis++)
	{
		SERDE(directory, pieces->points_only[axis], 1);
		serde_unpacked(directory, &pieces->lo[axis], 4);
		if (pieces->points_only[axis])
			pieces->hi[axis] = pieces->lo[axis];
		else
			serde_unpacked(directory, &pieces->hi[axis], 4);
	}

	serde_column(directory, &pieces->descends);
	serde_unpacked(directory, &pieces->segments, sizeof(double));
	for (uint32_t axis = 0; axis < 2 && pieces_are_sloped(pieces); axis++)
	{
		serde_double(directory, &pieces->extent.min[axis]);
		serde_double(directory, &pieces->extent.max[axis]);
	}

	pieces->weights = serde_optional(directory, pieces->weights, sizeof(Weights));
	if (pieces->weights)
		weights_serde(pieces->weights, directory);
}

static inline double
coordinate_of(const Pieces *pieces, uint32_t axis, const Column *cells, uint32_t piece)
{
	uint32_t rank = column_get(cells, piece) / 2 - 1;

	return key_to_double((Key){.head = key_blocks_get(pieces->coordinates[axis], rank)});
}

static Segment
segment_from_cells(const Pieces *pieces, uint32_t piece)
{
	return segment_across(&(Window){{coordinate_of(pieces, 0, &pieces->lo[0], piece),
									 coordinate_of(pieces, 1, &pieces->lo[1], piece)},
									{coordinate_of(pieces, 0, &pieces->hi[0], piece),
									 coordinate_of(pieces, 1, &pieces->hi[1], piece)}},
						  column_get(&pieces->descends, piece));
}

Segment
piece_segment(const Pieces *pieces, uint32_t piece)
{
	if (pieces->segments.count == 0)
		return segment_from_cells(pieces, piece);

	const uint8_t *bytes = column_bytes(&pieces->segments, SEGMENT_WORDS * piece, SEGMENT_WORDS);
	uint64_t words[SEGMENT_WORDS];
	Segment segment;

	for (size_t i = 0; i < SEGMENT_WORDS; i++)
		words[i] = load64(bytes + i * sizeof(double));
	memcpy(&segment, words, sizeof segment);
	return segment;
}

bool
input_has_areas(const BuildInput *input)
{
	for (uint32_t i = 0; input->axis_count == 2 && i < input->all.count; i++)
		if (input->lo[0][i] != input->hi[0][i] && input->lo[1][i] != input->hi[1][i])
			return true;
	return false;
}

PieceGroups
groups_by_length(const BuildInput *input, uint32_t axis, bool have_length)
{
	const PieceGroups *all = &input->all;
	PieceGroups kept = {.pieces = NEW_ARRAY(uint32_t, all->count),
						.group_count = all->group_count,
						.starts = NEW_ZEROED(uint32_t, all->group_count + 1)};

	for (uint32_t group = 0; group < all->group_count; group++)
	{
		for (uint32_t piece = all->starts[group]; piece < all->starts[group + 1]; piece++)
		{
			kept.pieces[kept.count] = piece;
			kept.count += (input->lo[axis][piece] < input->hi[axis][piece]) == have_length;
		}
		kept.starts[group + 1] = kept.count;
	}
	return kept;
}
