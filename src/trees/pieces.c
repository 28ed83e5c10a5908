#include "trees/pieces.h"

Window
draft_extent(const Draft *draft)
{
	Window extent;

	for (uint32_t axis = 0; axis < 2; axis++)
	{
		extent.min[axis] = extent.max[axis] = draft->segments[0].from[axis];
		for (uint32_t piece = 0; piece < draft->all.count; piece++)
		{
			const Segment *segment = &draft->segments[piece];

			extent.min[axis] =
				LESSER(extent.min[axis], LESSER(segment->from[axis], segment->to[axis]));
			extent.max[axis] =
				GREATER(extent.max[axis], GREATER(segment->from[axis], segment->to[axis]));
		}
	}
	return extent;
}

void
pieces_write(Pieces *pieces, const Draft *draft)
{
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
	if (!draft->segments)
		return;
	pieces->extent = draft_extent(draft);
	pieces->segments = write_unpacked(draft->writer, draft->segments, SEGMENT_WORDS * pieces->count,
									  sizeof(double));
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

Segment
piece_segment(const Pieces *pieces, uint32_t piece)
{
	const uint8_t *bytes = column_bytes(&pieces->segments, SEGMENT_WORDS * piece, SEGMENT_WORDS);
	uint64_t words[SEGMENT_WORDS];
	Segment segment;

	for (size_t i = 0; i < SEGMENT_WORDS; i++)
		words[i] = load64(bytes + i * sizeof(double));
	memcpy(&segment, words, sizeof segment);
	return segment;
}

Members
members_with_length(const Draft *draft, uint32_t axis)
{
	const Members *all = &draft->all;
	Members kept = {.pieces = NEW_ARRAY(uint32_t, all->count),
					.group_count = all->group_count,
					.starts = NEW_ZEROED(uint32_t, all->group_count + 1)};

	for (uint32_t group = 0; group < all->group_count; group++)
	{
		for (uint32_t piece = all->starts[group]; piece < all->starts[group + 1]; piece++)
			if (draft->lo[axis][piece] < draft->hi[axis][piece])
				kept.pieces[kept.count++] = piece;
		kept.starts[group + 1] = kept.count;
	}
	return kept;
}
