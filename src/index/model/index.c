#include "index/model/index.h"

#include "index/model/tree_table.h"

static void
serde_rows(GeoIndex *index, Directory *directory)
{
	serde_column(directory, &index->id_low);
	serde_column(directory, &index->id_high);
	serde_column(directory, &index->shapes);
	serde_column(directory, &index->detail_ranks);
	if (index->detail_ranks.count > 0)
		dictionary_serde(&index->details, directory);
	serde_column(directory, &index->piece_rows);
	if (index_has_multipiece_rows(index))
	{
		serde_column(directory, &index->row_starts);
		serde_column(directory, &index->row_pieces);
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
		if ((item_axis_is_value(&index->type, axis) && !pieces->points_only[axis]) ||
			(item_has_segments(&index->type) && index->axes[axis].has_empties))
			return false;
	return index_has_multipiece_rows(index) ? index->row_pieces.count == pieces->count
											: index->row_count == pieces->count;
}

void
index_serde(GeoIndex *index, Directory *directory)
{
	item_type_serde(&index->type, directory);
	SERDE(directory, index->structure, STRUCTURE_COUNT - 1);
	serde_u64(directory, &index->skipped);
	index->srid = (int32_t) serde_number(directory, (uint32_t) index->srid, UINT32_MAX);
	SERDE(directory, index->weight_scale, DECIMAL_MAX_SCALE);

	for (uint32_t axis = 0; axis < index->type.axis_count; axis++)
		axis_serde(&index->axes[axis], directory);
	if (index->type.label_count > 0)
	{
		dictionary_serde(&index->labels, directory);
		serde_column(directory, &index->label_starts);
	}
	index->pieces.axis_count = index->type.axis_count;
	for (uint32_t axis = 0; axis < 2; axis++)
		index->pieces.coordinates[axis] = &index->axes[axis].keys.heads;
	pieces_serde(&index->pieces, directory);
	SERDE(directory, index->row_count, index->pieces.count);
	serde_rows(index, directory);
	if (!is_consistent(index))
		fail_damaged("The directory contradicts itself");

	SERDE(directory, index->tree_count, MAX_TREES);
	for (uint32_t i = 0; i < index->tree_count; i++)
		tree_serde(&index->trees[i], &index->pieces, directory);
}

GeoIndex *
index_from_reader(Reader *reader)
{
	Frame frame;
	Directory directory = frame_open(&frame, reader);
	GeoIndex *index = NEW_ZEROED(GeoIndex, 1);

	index->reader = reader;
	index->frame = frame;
	index_serde(index, &directory);
	if (directory.next != directory.end)
		fail_damaged("The directory goes on past its end");
	return index;
}
