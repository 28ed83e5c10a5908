#include "index/model/index.h"

#include "index/model/tree_choice.h"

static void
transfer_rows(GeoIndex *index, Directory *directory)
{
	transfer_column(directory, &index->id_low);
	transfer_column(directory, &index->id_high);
	transfer_column(directory, &index->shapes);
	transfer_column(directory, &index->detail_ranks);
	if (index->detail_ranks.count > 0)
		dictionary_transfer(&index->details, directory);
	transfer_column(directory, &index->piece_rows);
	if (index_has_compound_rows(index))
	{
		transfer_column(directory, &index->row_starts);
		transfer_column(directory, &index->row_pieces);
	}
}

/* What the rest of the code takes for granted, beyond each number's own limit. */
static bool
is_consistent(const GeoIndex *index)
{
	const Pieces *pieces = &index->pieces;

	if (index->type.form == ITEM_UNKNOWN && pieces->count > 0)
		return false;
	if ((index->type.weight != WEIGHT_NONE) != (pieces->weights != NULL))
		return false;
	if (pieces_are_sloped(pieces) && !item_has_segments(&index->type))
		return false;
	for (uint32_t axis = 0; axis < pieces->axis_count; axis++)
		if ((item_axis_is_value(&index->type, axis) && !pieces->thin[axis]) ||
			(item_has_segments(&index->type) && index->axes[axis].has_empties))
			return false;
	return index_has_compound_rows(index) ? index->row_pieces.count == pieces->count
										  : index->row_count == pieces->count;
}

void
index_transfer(GeoIndex *index, Directory *directory)
{
	item_type_transfer(&index->type, directory);
	TRANSFER(directory, index->structure, STRUCTURE_COUNT - 1);
	transfer_u64(directory, &index->skipped);
	index->srid = (int32_t) transfer_number(directory, (uint32_t) index->srid, UINT32_MAX);
	TRANSFER(directory, index->weight_scale, DECIMAL_MAX_SCALE);

	for (uint32_t axis = 0; axis < index->type.axis_count; axis++)
		axis_transfer(&index->axes[axis], directory);
	if (index->type.label_count > 0)
	{
		dictionary_transfer(&index->labels, directory);
		transfer_column(directory, &index->label_starts);
	}
	index->pieces.axis_count = index->type.axis_count;
	for (uint32_t axis = 0; axis < 2; axis++)
		index->pieces.coordinates[axis] = &index->axes[axis].keys.heads;
	pieces_transfer(&index->pieces, directory);
	TRANSFER(directory, index->row_count, index->pieces.count);
	transfer_rows(index, directory);
	if (!is_consistent(index))
		fail_damaged("The directory contradicts itself");

	TRANSFER(directory, index->tree_count, MAX_TREES);
	for (uint32_t i = 0; i < index->tree_count; i++)
		tree_transfer(&index->trees[i], &index->pieces, directory);
}

GeoIndex *
index_from_reader(Reader *reader)
{
	Frame frame;
	Directory directory = frame_open(&frame, reader);
	GeoIndex *index = NEW_ZEROED(GeoIndex, 1);

	index->reader = reader;
	index->frame = frame;
	index_transfer(index, &directory);
	if (directory.next != directory.end)
		fail_damaged("The directory goes on past its end");
	return index;
}
