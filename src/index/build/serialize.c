#include "index/build/serialize.h"

#include <math.h>

#include "index/model/tree_choice.h"
#include "trees/rtree/dual_rtree.h"
#include "trees/rtree/hilbert.h"

/* From here on a value spans enough blocks for reading by slices to beat compression. */
#define SHIELDED_PIECES 1024

typedef struct Serializer
{
	GeoIndex *index;
	const Records *records;
	BuildInput unsorted; /* the cells by record */
	uint32_t *labels;

	uint32_t *order;  /* the record of each piece */
	BuildInput input; /* the cells by piece */
} Serializer;

/* The keys in one slot: by piece if there is an order, and otherwise by record. */
typedef struct SlotSource
{
	const Records *records;
	const uint32_t *order;
	uint32_t slot;
} SlotSource;

static Key
key_in_slot(const void *context, uint32_t position)
{
	const SlotSource *source = context;

	return record_key(source->records, piece_at(source->order, position), source->slot);
}

/* Writes a dictionary of the keys, and returns their ranks. */
static uint32_t *
rank_slot(Dictionary *dictionary, Writer *writer, const SlotSource *source)
{
	uint32_t count = source->records->count;
	Pair *pairs = NEW_ARRAY(Pair, count);
	uint32_t *ranks = NEW_ARRAY(uint32_t, count);
	bool has_tails = records_have_extras(source->records, 1U << source->slot);

	for (uint32_t i = 0; i < count; i++)
	{
		poll_sometimes(i);
		pairs[i] = (Pair){key_in_slot(source, i).head, i};
	}
	dictionary_build(dictionary, writer, pairs, count,
					 has_tails ? &(KeySource){key_in_slot, source} : NULL);
	for (uint32_t i = 0; i < count; i++)
	{
		poll_sometimes(i);
		ranks[pairs[i].value] = (uint32_t) pairs[i].key;
	}
	host_free(pairs);
	return ranks;
}

static void
write_labels(Serializer *serializer)
{
	GeoIndex *index = serializer->index;
	PieceGroups *all = &serializer->unsorted.all;

	*all = (PieceGroups){.count = serializer->records->count, .group_count = 1};
	if (index->type.label_count > 0)
	{
		serializer->labels = rank_slot(&index->labels, serializer->unsorted.writer,
									   &(SlotSource){serializer->records, NULL, SLOT_LABEL});
		all->group_count = dictionary_size(&index->labels);
	}
	all->starts = NEW_ZEROED(uint32_t, all->group_count + 1);
	all->starts[all->group_count] = all->count;
	if (!serializer->labels)
		return;

	all->starts[all->group_count] = 0;
	for (uint32_t record = 0; record < all->count; record++)
		all->starts[serializer->labels[record] + 1]++;
	for (uint32_t label = 0; label < all->group_count; label++)
		all->starts[label + 1] += all->starts[label];
	index->label_starts =
		write_packed(serializer->unsorted.writer, all->starts, all->group_count + 1);
}

static void
write_axes(Serializer *serializer)
{
	const Records *records = serializer->records;
	BuildInput *input = &serializer->unsorted;

	input->axis_count = records->type->axis_count;
	for (uint32_t axis = 0; axis < input->axis_count; axis++)
	{
		uint32_t *lo = NEW_ARRAY(uint32_t, records->count);
		uint32_t *hi =
			item_axis_is_value(records->type, axis) ? lo : NEW_ARRAY(uint32_t, records->count);

		axis_build(&serializer->index->axes[axis], input->writer, records, axis, lo, hi);
		input->lo[axis] = lo;
		input->hi[axis] = hi;
		input->points_only[axis] = lo == hi || memcmp(lo, hi, records->count * sizeof(*lo)) == 0;
	}
}

/* Sorts stably by two cells of each record.  Either may be NULL. */
static void
sort_records(Pair *pairs, uint32_t count, const uint32_t *major, const uint32_t *minor)
{
	for (uint32_t i = 0; i < count; i++)
	{
		uint32_t record = pairs[i].value;

		poll_sometimes(i);
		pairs[i].key = (major ? (uint64_t) major[record] << 32 : 0) | (minor ? minor[record] : 0);
	}
	sort_pairs(pairs, count, NULL);
}

static uint32_t *
order_records(const Serializer *serializer, Layout layout)
{
	const BuildInput *input = &serializer->unsorted;
	uint32_t count = input->all.count;
	Pair *pairs = NEW_ARRAY(Pair, count);
	uint32_t *order = layout == LAYOUT_HILBERT ? hilbert_places(input)
					  : layout == LAYOUT_DUAL  ? dual_places(input)
											   : NEW_ARRAY(uint32_t, count);

	for (uint32_t i = 0; i < count; i++)
		pairs[i].value = i;
	if (layout == LAYOUT_BOTH_AXES)
		sort_records(pairs, count, input->lo[0], input->lo[1]);
	if (layout == LAYOUT_HILBERT || layout == LAYOUT_DUAL)
		sort_records(pairs, count, serializer->labels, order);
	else if (layout != LAYOUT_BOTH_AXES || serializer->labels)
		sort_records(pairs, count, serializer->labels, input->lo[layout == LAYOUT_SECOND_AXIS]);
	for (uint32_t i = 0; i < count; i++)
		order[i] = pairs[i].value;
	host_free(pairs);
	return order;
}

static Segment
segment_of(const Records *records, uint32_t record)
{
	double ends[4];

	for (uint32_t slot = 0; slot < 4; slot++)
	{
		ends[slot] = key_to_double((Key){.head = record_head(records, record, slot)});
		if (!isfinite(ends[slot]))
			fail_damaged("A segment has an end that is not finite");
	}

	bool descends = shape_descends(record_shape(records, record)) && ends[0] != ends[1];

	return segment_across(&(Window){{ends[0], ends[2]}, {ends[1], ends[3]}}, descends);
}

static void
load_segments(Segment *segments, const Records *records, const uint32_t *order)
{
	for (uint32_t piece = 0; piece < records->count; piece++)
	{
		poll_sometimes(piece);
		segments[piece] = segment_of(records, piece_at(order, piece));
	}
}

/* Both inputs share the array of segments, which only the first choice of trees needs unsorted. */
static void
sort_input(Serializer *serializer)
{
	BuildInput *input = &serializer->input;
	uint32_t count = serializer->records->count;

	*input = serializer->unsorted;
	for (uint32_t axis = 0; axis < input->axis_count; axis++)
	{
		input->lo[axis] = cells_of(input->lo[axis], serializer->order, count);
		input->hi[axis] = input->points_only[axis]
							  ? input->lo[axis]
							  : cells_of(input->hi[axis], serializer->order, count);
	}
	if (input->segments)
		load_segments(input->segments, serializer->records, serializer->order);
}

static void
free_unsorted(const BuildInput *unsorted)
{
	for (uint32_t axis = 0; axis < unsorted->axis_count; axis++)
	{
		if (unsorted->hi[axis] != unsorted->lo[axis])
			host_free(unsorted->hi[axis]);
		host_free(unsorted->lo[axis]);
	}
}

/* Also writes the weights, since ids break their ties. */
static void
write_ids(Serializer *serializer)
{
	GeoIndex *index = serializer->index;
	Writer *writer = serializer->input.writer;
	uint32_t count = serializer->records->count;
	uint64_t *low = NEW_ARRAY(uint64_t, count);
	uint64_t *high = index->type.uuid_ids ? NEW_ARRAY(uint64_t, count) : NULL;

	for (uint32_t piece = 0; piece < count; piece++)
	{
		RowId id = record_id(serializer->records, serializer->order[piece]);

		poll_sometimes(piece);
		low[piece] = id.low;
		if (high)
			high[piece] = id.high;
	}
	index->id_low = write_packed64(writer, low, count);
	index->id_high = write_packed64(writer, high, high ? count : 0);

	if (index->type.weight != WEIGHT_NONE)
	{
		SlotSource source = {serializer->records, serializer->order, SLOT_WEIGHT};
		KeySource weights = {key_in_slot, &source};
		int needs = serializer->input.needs;
		Pair *by_id = needs == NEED_EVERYTHING ? order_wide_keys(high, low, count) : NULL;

		serializer->input.weights = needs & NEED_SUM ? weights_build(writer, &weights, by_id, count)
													 : priorities_build(writer, &weights, count);
		if (by_id)
			host_free(by_id);
	}
	host_free(low);
	if (high)
		host_free(high);
}

/* What no query needs, but reading the rows back does. */
static void
write_details(const Serializer *serializer)
{
	GeoIndex *index = serializer->index;
	const Records *records = serializer->records;
	Writer *writer = serializer->input.writer;

	if (records_have_extras(records, 1U << SLOT_DETAIL))
	{
		uint32_t *ranks = rank_slot(&index->details, writer,
									&(SlotSource){records, serializer->order, SLOT_DETAIL});

		index->detail_ranks = write_packed(writer, ranks, records->count);
		host_free(ranks);
	}
	if (item_has_segments(records->type))
	{
		uint32_t *shapes = NEW_ARRAY(uint32_t, records->count);

		for (uint32_t piece = 0; piece < records->count; piece++)
		{
			poll_sometimes(piece);
			shapes[piece] = record_shape(records, serializer->order[piece]);
		}
		index->shapes = write_packed(writer, shapes, records->count);
		host_free(shapes);
	}
}

/* Rows keep the numbers that they came with, and their pieces that order. */
static void
write_multipiece_rows(const Serializer *serializer)
{
	GeoIndex *index = serializer->index;
	Writer *writer = serializer->input.writer;
	uint32_t count = serializer->records->count;
	uint32_t *by_record = NEW_ARRAY(uint32_t, count);
	uint32_t *starts = NEW_ARRAY(uint32_t, index->row_count + 1);
	uint32_t rows = 0;

	for (uint32_t record = 0; record < count; record++)
	{
		if (record_starts_row(serializer->records, record))
			starts[rows++] = record;
		by_record[record] = rows - 1;
	}
	ASSERT(rows == index->row_count);
	starts[rows] = count;

	uint32_t *piece_rows = cells_of(by_record, serializer->order, count);

	for (uint32_t piece = 0; piece < count; piece++)
	{
		poll_sometimes(piece);
		by_record[serializer->order[piece]] = piece;
	}
	index->piece_rows = write_packed(writer, piece_rows, count);
	index->row_starts = write_packed(writer, starts, rows + 1);
	index->row_pieces = write_packed(writer, by_record, count);
	host_free(piece_rows);
	host_free(starts);
	host_free(by_record);
}

/* False if the pieces and the trees that the choice cannot do without pass the size limit. */
static bool
write_trees(Serializer *serializer, const TreeChoice *choice)
{
	GeoIndex *index = serializer->index;

	serializer->order = order_records(serializer, choice->layout);
	sort_input(serializer);
	if (!choice->can_shrink)
		free_unsorted(&serializer->unsorted);
	write_ids(serializer);
	write_details(serializer);
	if (index->row_count < serializer->records->count)
		write_multipiece_rows(serializer);
	host_free(serializer->order);
	pieces_write(&serializer->input);
	return !serializer->input.writer->overflowed &&
		   tree_choice_build(choice, &serializer->input, index);
}

void
index_serialize(GeoIndex *index, const Records *records, int needs, bool smallest_trees,
				Writer *writer)
{
	Serializer serializer = {
		.index = index,
		.records = records,
		.unsorted = {.writer = writer, .needs = needs, .stored = &index->pieces}};

	frame_begin(writer, records->count >= SHIELDED_PIECES);
	write_labels(&serializer);
	write_axes(&serializer);
	if (item_has_segments(&index->type) && input_has_areas(&serializer.unsorted))
	{
		serializer.unsorted.segments = NEW_ARRAY(Segment, records->count);
		load_segments(serializer.unsorted.segments, records, NULL);
		input_measure_segments(&serializer.unsorted);
	}

	TreeChoice choice = choose_trees(&index->type, index->structure, &serializer.unsorted);
	size_t after_axes = writer->size;
	bool axes_fit = !writer->overflowed;

	if (smallest_trees)
		tree_choice_shrink(&choice);
	while (!axes_fit || !write_trees(&serializer, &choice))
	{
		if (!axes_fit || !tree_choice_shrink(&choice))
			host_fail(FAILURE_TOO_LARGE, "An index of these %u rows would take more than %d MB.",
					  index->row_count, MAX_VALUE_SIZE >> 20);
		writer_rewind(writer, after_axes);
	}

	size_t body_size = writer->size;

	index_serde(index, &(Directory){.version = writer->version, .writer = writer});
	frame_end(writer, body_size);
}
