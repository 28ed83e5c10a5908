#include "core/search/pieces.h"

#include <math.h>

/* Segments are long if an average point lies in this many of their bounding boxes. */
#define LEAST_OVERLAP 16

/* Shares of the extent are added as integers, in these units, so that their order is no matter. */
#define WHOLE_EXTENT 0x1p32

void
draft_measure_segments(Draft *draft)
{
	const Segment *end = draft->segments + draft->all.count;
	Window extent = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
	uint64_t covered = 0;

	for (const Segment *segment = draft->segments; segment < end; segment++)
		for (uint32_t axis = 0; axis < 2; axis++)
		{
			extent.min[axis] =
				LESSER(extent.min[axis], LESSER(segment->from[axis], segment->to[axis]));
			extent.max[axis] =
				GREATER(extent.max[axis], GREATER(segment->from[axis], segment->to[axis]));
		}
	host_poll();
	for (const Segment *segment = draft->segments; segment < end; segment++)
	{
		double share = (segment->to[0] - segment->from[0]) / (extent.max[0] - extent.min[0]) *
					   (fabs(segment->to[1] - segment->from[1]) / (extent.max[1] - extent.min[1]));

		covered += isnan(share) ? 0 : (uint64_t) (share * WHOLE_EXTENT);
	}
	draft->extent = extent;
	draft->box_overlap = (uint32_t) (covered / (uint64_t) WHOLE_EXTENT);
}

void
pieces_copy_long_segments(const Draft *draft)
{
	Pieces *pieces = draft->stored;

	if (draft->box_overlap >= LEAST_OVERLAP && pieces->segments.count == 0)
		pieces->segments = write_unpacked(draft->writer, draft->segments,
										  SEGMENT_WORDS * pieces->count, sizeof(double));
}

static void
write_segments(Pieces *pieces, const Draft *draft)
{
	uint32_t *descends = NEW_ARRAY(uint32_t, pieces->count);

	for (uint32_t piece = 0; piece < pieces->count; piece++)
		descends[piece] = segment_descends(&draft->segments[piece]);
	pieces->descends = write_packed(draft->writer, descends, pieces->count);
	host_free(descends);
	pieces->extent = draft->extent;
}

void
pieces_write(const Draft *draft)
{
	Pieces *pieces = draft->stored;
	size_t padding = sizeof(uint32_t) * draft->all.count;

	*pieces = (Pieces){.count = draft->all.count,
					   .axis_count = draft->axis_count,
					   .weights = draft->weights ? draft->weights->stored : NULL};

	for (uint32_t axis = 0; axis < draft->axis_count; axis++)
	{
		pieces->thin[axis] = draft->thin[axis];
		pieces->lo[axis] = write_unpacked(draft->writer, draft->lo[axis], pieces->count, 4);
		if (!draft->thin[axis])
			pieces->hi[axis] = write_unpacked(draft->writer, draft->hi[axis], pieces->count, 4);
	}
	/* Rows of labels alone have no cells, but pieces_transfer counts on their bytes. */
	if (draft->axis_count == 0 && writer_has_room(draft->writer, padding))
		memset(writer_extend(draft->writer, padding), 0, padding);
	if (draft->segments)
		write_segments(pieces, draft);
}

static void
transfer_double(Directory *directory, double *value)
{
	uint64_t bits;

	memcpy(&bits, value, sizeof bits);
	transfer_u64(directory, &bits);
	memcpy(value, &bits, sizeof bits);
}

void
pieces_transfer(Pieces *pieces, Directory *directory)
{
	/* Every piece takes four bytes, so no count asks for more memory than the value justifies. */
	TRANSFER(directory, pieces->count,
			 (directory->writer ? MAX_VALUE_SIZE : directory->body_size) / 4);

	for (uint32_t axis = 0; axis < pieces->axis_count; axis++)
	{
		TRANSFER(directory, pieces->thin[axis], 1);
		transfer_unpacked(directory, &pieces->lo[axis], 4);
		if (pieces->thin[axis])
			pieces->hi[axis] = pieces->lo[axis];
		else
			transfer_unpacked(directory, &pieces->hi[axis], 4);
	}

	transfer_column(directory, &pieces->descends);
	transfer_unpacked(directory, &pieces->segments, sizeof(double));
	for (uint32_t axis = 0; axis < 2 && pieces_are_sloped(pieces); axis++)
	{
		transfer_double(directory, &pieces->extent.min[axis]);
		transfer_double(directory, &pieces->extent.max[axis]);
	}

	pieces->weights = transfer_optional(directory, pieces->weights, sizeof(Weights));
	if (pieces->weights)
		weights_transfer(pieces->weights, directory);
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
draft_has_areas(const Draft *draft)
{
	for (uint32_t i = 0; draft->axis_count == 2 && i < draft->all.count; i++)
		if (draft->lo[0][i] != draft->hi[0][i] && draft->lo[1][i] != draft->hi[1][i])
			return true;
	return false;
}

Members
members_by_length(const Draft *draft, uint32_t axis, bool have_length)
{
	const Members *all = &draft->all;
	Members kept = {.pieces = NEW_ARRAY(uint32_t, all->count),
					.group_count = all->group_count,
					.starts = NEW_ZEROED(uint32_t, all->group_count + 1)};

	for (uint32_t group = 0; group < all->group_count; group++)
	{
		for (uint32_t piece = all->starts[group]; piece < all->starts[group + 1]; piece++)
		{
			kept.pieces[kept.count] = piece;
			kept.count += (draft->lo[axis][piece] < draft->hi[axis][piece]) == have_length;
		}
		kept.starts[group + 1] = kept.count;
	}
	return kept;
}
