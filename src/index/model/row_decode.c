#include "index/model/row_decode.h"

static Key
label_of(const GeoIndex *index, uint32_t piece)
{
	Slice labels = {0, dictionary_size(&index->labels)};
	uint32_t next = bisect_above((ColumnView){&index->label_starts, NULL}, labels, piece);

	return dictionary_key(&index->labels, next - 1);
}

static RowFacts
read_facts(const GeoIndex *index, uint32_t piece)
{
	RowFacts facts = {.id = index_piece_id(index, piece), .weight = NULL_WEIGHT};

	if (index->type.label_count > 0)
		facts.label = label_of(index, piece);
	if (index->detail_ranks.count > 0)
		facts.detail = dictionary_key(&index->details, column_get(&index->detail_ranks, piece));
	if (index->pieces.weights)
		facts.weight = weight_of(index->pieces.weights, piece);
	return facts;
}

static void
read_piece(const GeoIndex *index, uint32_t number, Piece *piece)
{
	const ItemType *type = &index->type;

	*piece = (Piece){0};
	for (uint32_t axis = 0; axis < type->axis_count; axis++)
	{
		uint32_t lo = column_get(&index->pieces.lo[axis], number);
		uint32_t hi = column_get(&index->pieces.hi[axis], number);
		Span span = {axis_lower_end(&index->axes[axis], lo),
					 axis_upper_end(&index->axes[axis], hi)};

		if (lo > hi || (lo == CELL_EMPTY && hi != CELL_EMPTY) ||
			((item_axis_is_value(type, axis) || item_has_segments(type)) &&
			 (span.lo.kind != END_CLOSED || span.hi.kind != END_CLOSED)))
			fail_damaged("An item has impossible ends");
		piece->spans[axis] = span;
	}
	if (item_has_segments(type))
		piece->shape = column_get(&index->shapes, number) % SHAPE_LIMIT;
}

StoredRow
index_read_row(const GeoIndex *index, uint32_t row)
{
	bool multipiece = index_has_multipiece_rows(index);

	reader_begin(index->reader);

	Slice places = multipiece ? column_slice(&index->row_starts, row) : (Slice){row, row + 1};

	if (places.from >= places.to || places.to > index->pieces.count)
		fail_damaged("A row has impossible pieces");

	StoredRow stored = {.piece_count = slice_size(places),
						.pieces = NEW_ARRAY(Piece, slice_size(places))};

	for (uint32_t i = 0; i < stored.piece_count; i++)
	{
		uint32_t piece = multipiece ? column_get(&index->row_pieces, places.from + i) : row;

		if (i == 0)
			stored.facts = read_facts(index, piece);
		read_piece(index, piece, &stored.pieces[i]);
	}
	return stored;
}

void
stored_row_free(StoredRow *row)
{
	for (uint32_t i = 0; i < row->piece_count; i++)
		for (uint32_t axis = 0; axis < MAX_AXES; axis++)
		{
			key_free(row->pieces[i].spans[axis].lo.key);
			key_free(row->pieces[i].spans[axis].hi.key);
		}
	key_free(row->facts.label);
	key_free(row->facts.detail);
	key_free(row->facts.weight);
	host_free(row->pieces);
}

Span
index_extent(const GeoIndex *index, uint32_t axis)
{
	const Axis *cells = &index->axes[axis];

	reader_begin(index->reader);
	if (cells->first_cell == CELL_EMPTY || cells->first_cell > cells->last_cell)
		return EMPTY_SPAN;
	return (Span){axis_lower_end(cells, cells->first_cell),
				  axis_upper_end(cells, cells->last_cell)};
}
