#include "index/build/builder.h"

#include "index/build/serialize.h"
#include "index/build/subtract_rows.h"
#include "index/model/row_decode.h"
#include "index/model/tree_choice.h"

/* The size is looked at whenever this many more pieces have come. */
#define SIZE_CHECK_INTERVAL 4096

struct Builder
{
	Records records;
	Structure structure;
	int needs;
	uint32_t format;
	bool smallest_trees;
	uint32_t row_count;
	uint64_t skipped;
	bool has_srid;
	int32_t srid;
	uint32_t weight_scale;

	/* From the pieces that check_size saw: a lower bound on what each piece will take. */
	uint64_t least_id;
	uint64_t greatest_id;
	uint32_t interval_axes; /* a bit for each axis that needs both lo and hi */
};

Builder *
builder_create(const ItemType *type, Structure structure)
{
	Builder *builder = NEW_ZEROED(Builder, 1);

	structure_check_type(type, structure);
	records_init(&builder->records, type);
	builder->structure = structure;
	builder->needs = NEED_EVERYTHING;
	builder->format = FORMAT_VERSION;
	builder->least_id = UINT64_MAX;
	return builder;
}

static void
check_size(Builder *builder, const RowFacts *row, const Piece *piece)
{
	const ItemType *type = builder->records.type;

	builder->least_id = LESSER(builder->least_id, row->id.low);
	builder->greatest_id = GREATER(builder->greatest_id, row->id.low);
	for (uint32_t axis = 0; axis < type->axis_count; axis++)
		if (piece->spans[axis].lo.kind == END_CLOSED && piece->spans[axis].hi.kind != END_EMPTY &&
			(piece->spans[axis].hi.kind != END_CLOSED ||
			 key_compare(piece->spans[axis].lo.key, piece->spans[axis].hi.key) != 0))
			builder->interval_axes |= 1U << axis;

	uint32_t cells =
		GREATER(1, type->axis_count) + (uint32_t) __builtin_popcount(builder->interval_axes);
	uint64_t bits = 32 * cells + bit_width(builder->greatest_id - builder->least_id);

	if (bits * builder->records.count / 8 > (uint64_t) MAX_VALUE_SIZE)
		host_fail(FAILURE_TOO_LARGE, "An index of the first %u rows would take more than %d MB.",
				  builder->row_count, MAX_VALUE_SIZE >> 20);
}

void
builder_add(Builder *builder, const RowFacts *row, const Piece *piece, bool starts_row)
{
	ASSERT(starts_row || builder->records.count > 0);
	records_add(&builder->records, row, piece, starts_row);
	builder->row_count += starts_row;
	if (UNLIKELY(builder->records.count % SIZE_CHECK_INTERVAL == 0))
	{
		host_poll();
		check_size(builder, row, piece);
	}
}

void
builder_skip(Builder *builder)
{
	builder->skipped++;
}

void
builder_use_srid(Builder *builder, int32_t srid)
{
	if (builder->has_srid && builder->srid != srid)
		host_fail(FAILURE_MIXED_SRID, "The geometries have both SRID %d and SRID %d.",
				  builder->srid, srid);
	builder->has_srid = true;
	builder->srid = srid;
}

void
builder_use_scale(Builder *builder, uint32_t scale)
{
	builder->weight_scale = GREATER(builder->weight_scale, LESSER(scale, DECIMAL_MAX_SCALE));
}

void
builder_use_needs(Builder *builder, int needs)
{
	ASSERT(needs == NEED_EVERYTHING || !(needs & NEED_SUM) || !(needs & NEED_FIRST));
	builder->needs = needs;
}

void
builder_use_smallest_trees(Builder *builder)
{
	builder->smallest_trees = true;
}

void
builder_use_format(Builder *builder, uint32_t version)
{
	builder->format = version;
}

static void
check_same_type(const ItemType *own, const ItemType *other)
{
	if (other->form == ITEM_UNKNOWN || item_type_equal(own, other))
		return;
	if (own->uuid_ids != other->uuid_ids)
		host_fail(FAILURE_DIFFERENT_TYPES, "One index has uuid ids, and another integer ids.");
	if (own->weight != other->weight)
		host_fail(FAILURE_DIFFERENT_TYPES, "The indexes have different kinds of weight.");
	host_fail(FAILURE_DIFFERENT_TYPES, "The indexes hold different types of item.");
}

void
builder_add_index(Builder *builder, const GeoIndex *index)
{
	check_same_type(builder->records.type, &index->type);
	frame_check_body(&index->frame, index->reader);
	if (index->row_count > 0 && index->type.form == ITEM_GEOMETRY)
		builder_use_srid(builder, index->srid);
	builder_use_scale(builder, index->weight_scale);
	builder->skipped += index->skipped;

	for (uint32_t number = 0; number < index->row_count; number++)
	{
		StoredRow row = index_read_row(index, number);

		for (uint32_t i = 0; i < row.piece_count; i++)
			builder_add(builder, &row.facts, &row.pieces[i], i == 0);
		stored_row_free(&row);
	}
}

void
builder_subtract(Builder *added, Builder *removed)
{
	uint32_t rows = records_subtract(&added->records, &removed->records);
	uint64_t skipped = LESSER(added->skipped, removed->skipped);

	added->row_count -= rows;
	removed->row_count -= rows;
	added->skipped -= skipped;
	removed->skipped -= skipped;
}

uint64_t
builder_row_count(const Builder *builder)
{
	return builder->row_count;
}

uint64_t
builder_input_count(const Builder *builder)
{
	return builder->row_count + builder->skipped;
}

/* Measured, and rounded up: what sorting a piece and its share of the value take. */
static size_t
scratch_per_piece(const ItemType *type)
{
	bool weighted = type->weight != WEIGHT_NONE;

	if (type->axis_count <= 1)
		return weighted ? 180 : 100;
	if (type->axis_count == 2 && item_axis_is_value(type, 1))
		return weighted ? 180 : 130;
	if (type->axis_count == 2 && item_axis_is_value(type, 0))
		return weighted ? 330 : 180;
	if (type->axis_count == 2)
		return weighted ? 1200 : 430;
	return weighted ? 2000 : 800;
}

size_t
builder_memory_per_piece(const ItemType *type)
{
	return (3 + 2 * type->axis_count) * sizeof(uint64_t) + scratch_per_piece(type);
}

size_t
builder_peak_memory(const Builder *builder)
{
	const Records *records = &builder->records;

	return records->count * (records->width * sizeof(uint64_t) + scratch_per_piece(records->type)) +
		   3 * records->extras_size;
}

uint8_t *
builder_finish(const Builder *builder, void *block, size_t headroom, size_t *size)
{
	GeoIndex index = {.type = *builder->records.type,
					  .structure = builder->structure,
					  .row_count = builder->row_count,
					  .skipped = builder->skipped,
					  .srid = builder->row_count > 0 ? builder->srid : 0,
					  .weight_scale = builder->weight_scale};
	Writer writer = {.version = builder->format, .buffer = block, .headroom = headroom};

	writer_reserve(&writer, builder->records.count * scratch_per_piece(&index.type) / 2);
	index_serialize(&index, &builder->records, builder->needs, builder->smallest_trees, &writer);
	*size = writer.size;
	return writer.buffer;
}
