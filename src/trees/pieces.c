#include "trees/pieces.h"

#define SEGMENT_WORDS 4

static void
write_segments(Pieces *pieces, const Draft *draft)
{
	Window *extent = &pieces->extent;

	for (uint32_t axis = 0; axis < 2; axis++)
	{
		extent->min[axis] = extent->max[axis] = draft->segments[0].from[axis];
		for (uint32_t piece = 0; piece < pieces->count; piece++)
		{
			const Segment *segment = &draft->segments[piece];

			extent->min[axis] =
				LESSER(extent->min[axis], LESSER(segment->from[axis], segment->to[axis]));
			extent->max[axis] =
				GREATER(extent->max[axis], GREATER(segment->from[axis], segment->to[axis]));
		}
	}
	pieces->segments = write_unpacked(draft->writer, draft->segments, SEGMENT_WORDS * pieces->count,
									  sizeof(double));
}

void
pieces_write(Pieces *pieces, const Draft *draft)
{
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
	TRANSFER(directory, pieces->count, (directory->writer ? MAX_VALUE_SIZE : directory->body_size) / 4);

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

uint32_t
members_largest_group(const Members *members)
{
	uint32_t largest = 0;

	for (uint32_t group = 0; group < members->group_count; group++)
		largest = GREATER(largest, members->starts[group + 1] - members->starts[group]);
	return largest;
}

Members
members_where(const Draft *draft, uint32_t axis,
			  bool (*keep)(const Draft *draft, uint32_t axis, uint32_t piece))
{
	const Members *all = &draft->all;
	Members kept = {.pieces = NEW_ARRAY(uint32_t, all->count),
					.group_count = all->group_count,
					.starts = NEW_ZEROED(uint32_t, all->group_count + 1)};

	for (uint32_t group = 0; group < all->group_count; group++)
	{
		for (uint32_t piece = all->starts[group]; piece < all->starts[group + 1]; piece++)
			if (keep(draft, axis, piece))
				kept.pieces[kept.count++] = piece;
		kept.starts[group + 1] = kept.count;
	}
	return kept;
}

Ordering
members_order(const Members *members, const uint32_t *cells)
{
	uint32_t largest = members_largest_group(members);
	Ordering ordering = {NEW_ARRAY(uint32_t, members->count), NEW_ARRAY(uint32_t, members->count)};
	Pair *pairs = NEW_ARRAY(Pair, largest);
	Pair *scratch = NEW_ARRAY(Pair, largest);

	for (uint32_t group = 0; group < members->group_count; group++)
	{
		uint32_t from = members->starts[group];
		uint32_t size = members->starts[group + 1] - from;

		for (uint32_t i = 0; i < size; i++)
		{
			uint32_t piece = member_at(members, from + i);

			poll_sometimes(from + i);
			pairs[i] = (Pair){.key = (uint64_t) cells[piece] << 32 | piece};
		}
		sort_pairs(pairs, size, scratch);
		for (uint32_t i = 0; i < size; i++)
		{
			ordering.keys[from + i] = (uint32_t) (pairs[i].key >> 32);
			ordering.pieces[from + i] = (uint32_t) pairs[i].key;
		}
	}
	host_free(scratch);
	host_free(pairs);
	return ordering;
}

void
ordering_free(Ordering *ordering)
{
	if (!ordering->pieces)
		return;
	host_free(ordering->pieces);
	host_free(ordering->keys);
}
