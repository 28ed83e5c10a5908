#include "index/build/serialize.h"

#include <math.h>

#include "index/model/tree_choice.h"
#include "trees/rtree/dual_rtree.h"
#include "trees/rtree/hilbert.h"

/* From here on a value spans enough blocks for reading by slices to beat compression. */
#define SHIELDED_PIECES 1024

typedef struct Assembly
{
	GeoIndex *index;
	const Records *records;
	Draft unsorted; /* the cells by record */
	uint32_t *labels;

	uint32_t *order; /* the record of each piece */
	Draft draft;
} Assembly;

/* One key of each record, or if there is an order of each piece. */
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
write_labels(Assembly *assembly)
{
	GeoIndex *index = assembly->index;
	Members *all = &assembly->unsorted.all;

	*all = (Members){.count = assembly->records->count, .group_count = 1};
	if (index->type.label_count > 0)
	{
		assembly->labels = rank_slot(&index->labels, assembly->unsorted.writer,
									 &(SlotSource){assembly->records, NULL, SLOT_LABEL});
		all->group_count = dictionary_size(&index->labels);
	}
	all->starts = NEW_ZEROED(uint32_t, all->group_count + 1);
	all->starts[all->group_count] = all->count;
	if (!assembly->labels)
		return;

	all->starts[all->group_count] = 0;
	for (uint32_t record = 0; record < all->count; record++)
		all->starts[assembly->labels[record] + 1]++;
	for (uint32_t label = 0; label < all->group_count; label++)
		all->starts[label + 1] += all->starts[label];
	index->label_starts =
		write_packed(assembly->unsorted.writer, all->starts, all->group_count + 1);
}

static void
write_axes(Assembly *assembly)
{
	const Records *records = assembly->records;
	Draft *draft = &assembly->unsorted;

	draft->axis_count = records->type->axis_count;
	for (uint32_t axis = 0; axis < draft->axis_count; axis++)
	{
		uint32_t *lo = NEW_ARRAY(uint32_t, records->count);
		uint32_t *hi =
			item_axis_is_value(records->type, axis) ? lo : NEW_ARRAY(uint32_t, records->count);

		axis_build(&assembly->index->axes[axis], draft->writer, records, axis, lo, hi);
		draft->lo[axis] = lo;
		draft->hi[axis] = hi;
		draft->thin[axis] = lo == hi || memcmp(lo, hi, records->count * sizeof(*lo)) == 0;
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
order_records(const Assembly *assembly, Layout layout)
{
	const Draft *draft = &assembly->unsorted;
	uint32_t count = draft->all.count;
	Pair *pairs = NEW_ARRAY(Pair, count);
	uint32_t *order = layout == LAYOUT_HILBERT ? hilbert_places(draft)
					  : layout == LAYOUT_DUAL  ? dual_places(draft)
											   : NEW_ARRAY(uint32_t, count);

	for (uint32_t i = 0; i < count; i++)
		pairs[i].value = i;
	if (layout == LAYOUT_TRACKS)
		sort_records(pairs, count, draft->lo[0], draft->lo[1]);
	if (layout == LAYOUT_HILBERT || layout == LAYOUT_DUAL)
		sort_records(pairs, count, assembly->labels, order);
	else if (layout != LAYOUT_TRACKS || assembly->labels)
		sort_records(pairs, count, assembly->labels, draft->lo[layout == LAYOUT_SECOND_AXIS]);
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

/* The two drafts share the array of segments, which only the first plan needs unsorted. */
static void
sort_draft(Assembly *assembly)
{
	Draft *draft = &assembly->draft;
	uint32_t count = assembly->records->count;

	*draft = assembly->unsorted;
	for (uint32_t axis = 0; axis < draft->axis_count; axis++)
	{
		draft->lo[axis] = cells_of(draft->lo[axis], assembly->order, count);
		draft->hi[axis] =
			draft->thin[axis] ? draft->lo[axis] : cells_of(draft->hi[axis], assembly->order, count);
	}
	if (draft->segments)
		load_segments(draft->segments, assembly->records, assembly->order);
}

static void
free_unsorted(const Draft *unsorted)
{
	for (uint32_t axis = 0; axis < unsorted->axis_count; axis++)
	{
		if (unsorted->hi[axis] != unsorted->lo[axis])
			host_free(unsorted->hi[axis]);
		host_free(unsorted->lo[axis]);
	}
}

/* And the weights, whose order depends on the ids. */
static void
write_ids(Assembly *assembly)
{
	GeoIndex *index = assembly->index;
	Writer *writer = assembly->draft.writer;
	uint32_t count = assembly->records->count;
	uint64_t *low = NEW_ARRAY(uint64_t, count);
	uint64_t *high = index->type.uuid_ids ? NEW_ARRAY(uint64_t, count) : NULL;

	for (uint32_t piece = 0; piece < count; piece++)
	{
		RowId id = record_id(assembly->records, assembly->order[piece]);

		poll_sometimes(piece);
		low[piece] = id.low;
		if (high)
			high[piece] = id.high;
	}
	index->id_low = write_packed64(writer, low, count);
	index->id_high = write_packed64(writer, high, high ? count : 0);

	if (index->type.weight != WEIGHT_NONE)
	{
		SlotSource source = {assembly->records, assembly->order, SLOT_WEIGHT};
		Pair *by_id = order_wide_keys(high, low, count);

		assembly->draft.weights =
			weights_build(writer, &(KeySource){key_in_slot, &source}, by_id, count);
		host_free(by_id);
	}
	host_free(low);
	if (high)
		host_free(high);
}

/* What no query needs, but reading the rows back does. */
static void
write_details(const Assembly *assembly)
{
	GeoIndex *index = assembly->index;
	const Records *records = assembly->records;
	Writer *writer = assembly->draft.writer;

	if (records_have_extras(records, 1U << SLOT_DETAIL))
	{
		uint32_t *ranks = rank_slot(&index->details, writer,
									&(SlotSource){records, assembly->order, SLOT_DETAIL});

		index->detail_ranks = write_packed(writer, ranks, records->count);
		host_free(ranks);
	}
	if (item_has_segments(records->type))
	{
		uint32_t *shapes = NEW_ARRAY(uint32_t, records->count);

		for (uint32_t piece = 0; piece < records->count; piece++)
		{
			poll_sometimes(piece);
			shapes[piece] = record_shape(records, assembly->order[piece]);
		}
		index->shapes = write_packed(writer, shapes, records->count);
		host_free(shapes);
	}
}

/* Rows keep the numbers that they came with, and their pieces that order. */
static void
write_compound_rows(const Assembly *assembly)
{
	GeoIndex *index = assembly->index;
	Writer *writer = assembly->draft.writer;
	uint32_t count = assembly->records->count;
	uint32_t *by_record = NEW_ARRAY(uint32_t, count);
	uint32_t *starts = NEW_ARRAY(uint32_t, index->row_count + 1);
	uint32_t rows = 0;

	for (uint32_t record = 0; record < count; record++)
	{
		if (record_starts_row(assembly->records, record))
			starts[rows++] = record;
		by_record[record] = rows - 1;
	}
	starts[rows] = count;

	uint32_t *piece_rows = cells_of(by_record, assembly->order, count);

	for (uint32_t piece = 0; piece < count; piece++)
	{
		poll_sometimes(piece);
		by_record[assembly->order[piece]] = piece;
	}
	index->piece_rows = write_packed(writer, piece_rows, count);
	index->row_starts = write_packed(writer, starts, rows + 1);
	index->row_pieces = write_packed(writer, by_record, count);
	host_free(piece_rows);
	host_free(starts);
	host_free(by_record);
}

/* False if the pieces and the trees that the plan cannot do without pass the size limit. */
static bool
write_plan(Assembly *assembly, const Plan *plan)
{
	GeoIndex *index = assembly->index;

	assembly->order = order_records(assembly, plan->layout);
	sort_draft(assembly);
	if (!plan->can_shrink)
		free_unsorted(&assembly->unsorted);
	write_ids(assembly);
	write_details(assembly);
	if (index->row_count < assembly->records->count)
		write_compound_rows(assembly);
	host_free(assembly->order);
	pieces_write(&assembly->draft);
	return !assembly->draft.writer->overflowed && plan_build(plan, &assembly->draft, index);
}

void
index_assemble(GeoIndex *index, const Records *records, bool smallest_plan, Writer *writer)
{
	Assembly assembly = {.index = index,
						 .records = records,
						 .unsorted = {.writer = writer, .stored = &index->pieces}};

	frame_begin(writer, records->count >= SHIELDED_PIECES);
	write_labels(&assembly);
	write_axes(&assembly);
	if (item_has_segments(&index->type) && draft_has_areas(&assembly.unsorted))
	{
		assembly.unsorted.segments = NEW_ARRAY(Segment, records->count);
		load_segments(assembly.unsorted.segments, records, NULL);
		draft_measure_segments(&assembly.unsorted);
	}

	Plan plan = plan_choose(&index->type, index->structure, &assembly.unsorted);
	size_t after_axes = writer->size;
	bool axes_fit = !writer->overflowed;

	if (smallest_plan)
		plan_shrink(&plan);
	while (!axes_fit || !write_plan(&assembly, &plan))
	{
		if (!axes_fit || !plan_shrink(&plan))
			host_fail(FAILURE_TOO_LARGE, "An index of these %u rows would take more than %d MB.",
					  index->row_count, MAX_VALUE_SIZE >> 20);
		writer_rewind(writer, after_axes);
	}

	size_t body_size = writer->size;

	index_transfer(index, &(Directory){.writer = writer});
	frame_end(writer, body_size);
}
