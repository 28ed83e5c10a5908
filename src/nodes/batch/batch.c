#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "nodes/batch/batch.h"
#include "pg/value/build_value.h"

#define UNBOUNDED ((SpanEnd){.kind = END_UNBOUNDED})

static inline bool
is_split(const RowClass *class, const AxisLayout *axis)
{
	return (class->shape & ROW_IS_REVERSED) && axis->can_reverse;
}

static void
describe_class(RowClass *class, const KeyLayout *layout, bool is_weighted)
{
	ItemType *type = &class->type;
	uint32 fields[MAX_AXES][2];

	*type = (ItemType){.form = ITEM_ROW, .weight = is_weighted ? WEIGHT_EXACT : WEIGHT_NONE};
	if (layout->has_label)
		type->fields[type->field_count++].form = FIELD_LABEL;
	for (int axis = 0; axis < layout->axis_count; axis++)
	{
		bool has_two = is_split(class, &layout->axes[axis]);
		bool is_value =
			(has_two || layout->axes[axis].holds_values) && !(class->shape & ROW_HAS_LENGTH);

		fields[axis][LOWER_END] = type->field_count;
		for (int i = 0; i <= has_two; i++)
			type->fields[type->field_count++].form = is_value ? FIELD_VALUE : FIELD_RANGE;
		fields[axis][UPPER_END] = type->field_count - 1;
	}
	if (!item_type_complete(type))
		elog(ERROR, "the conditions of a geomq plan node need too many axes");
	for (int axis = 0; axis < layout->axis_count; axis++)
		for (int end = LOWER_END; end <= UPPER_END; end++)
			class->axes[axis][end] = (uint8) type->fields[fields[axis][end]].axis;
}

size_t
batch_piece_memory(const KeyLayout *layout, uint8 shape, bool is_weighted)
{
	RowClass class = {.shape = shape};

	describe_class(&class, layout, is_weighted);
	return builder_memory_per_piece(&class.type) + (layout->has_ranks ? 4 * sizeof(Datum) : 0);
}

void
batch_prepare(Batch *batch)
{
	MemoryContextReset(batch->context);

	MemoryContext caller = MemoryContextSwitchTo(batch->context);

	batch->indexes = NIL;
	batch->ranks = ranks_build(batch->format, &batch->rows);
	MemoryContextSwitchTo(caller);
}

typedef struct IndexBuild
{
	Batch *batch;
	RowIndex *index;
	size_t offset; /* of the first row */
	int needs;
	MemoryContext builders;
} IndexBuild;

static pg_noinline RowClass *
add_class(IndexBuild *build, const RowKeys *keys, uint32 tag)
{
	const KeyLayout *layout = build->batch->format->layout;
	MemoryContext caller = MemoryContextSwitchTo(build->batch->context);
	RowClass *class = palloc(sizeof *class);

	*class = (RowClass){.shape = keys->shape, .null_ends = keys->null_ends, .tag = tag};
	describe_class(class, layout, build->needs & (NEED_SUM | NEED_FIRST));
	build->index->classes = lappend(build->index->classes, class);
	MemoryContextSwitchTo(build->builders);
	class->builder = builder_create(&class->type, STRUCTURE_AUTO);
	builder_use_needs(class->builder,
					  build->needs | (layout->relation == RELATION_WITHIN ? NEED_WITHIN : 0));
	MemoryContextSwitchTo(caller);
	return class;
}

static inline RowClass *
class_of_row(IndexBuild *build, const RowKeys *keys, uint32 tag)
{
	ListCell *cell;

	foreach (cell, build->index->classes)
	{
		RowClass *class = lfirst(cell);

		if (class->shape == keys->shape && class->null_ends == keys->null_ends && class->tag == tag)
			return class;
	}
	return add_class(build, keys, tag);
}

/* Each member of a multirange is a row of its own to the core, with the same id. */
static inline void
add_pieces(RowClass *class, const KeyLayout *layout, const RowKeys *keys, const RowFacts *facts)
{
	Piece piece;

	for (int axis = 0; axis < layout->axis_count; axis++)
	{
		const Span *span = &keys->spans[axis];

		if (unlikely(is_split(class, &layout->axes[axis])))
		{
			piece.spans[class->axes[axis][LOWER_END]] = (Span){span->lo, span->lo};
			piece.spans[class->axes[axis][UPPER_END]] = (Span){span->hi, span->hi};
		}
		else
			piece.spans[class->axes[axis][LOWER_END]] = *span;
	}
	if (likely(keys->member_count == 0))
		builder_add(class->builder, facts, &piece, true);
	for (uint32 i = 0; i < keys->member_count; i++)
	{
		piece.spans[class->axes[layout->member_axis][LOWER_END]] = keys->members[i];
		builder_add(class->builder, facts, &piece, true);
	}
}

static void
add_rows(IndexBuild *build, const RowWeigher *weigher)
{
	const Batch *batch = build->batch;
	const KeyLayout *layout = batch->format->layout;
	bool has_ids = !(build->needs & (NEED_COUNT | NEED_SUM));
	RowFacts facts = {0};
	uint32 number = 0;
	RowBuffer rows = {batch->rows.bytes + build->offset, batch->rows.size - build->offset};

	FOR_EACH_ROW (row, &rows)
	{
		RowKeys keys;
		uint32 tag = 0;

		CHECK_FOR_INTERRUPTS();
		if (weigher || row->has_extras)
			MemoryContextReset(CurrentMemoryContext);
		if (weigher && !weigher->weigh(weigher->context, row, number++, &facts.weight, &tag))
			continue;
		row_unpack_keys(batch->format, row, &keys);
		if (layout->has_ranks)
			ranks_apply(&batch->ranks, layout, BUILD_SIDE, &keys);
		facts.id.low = key_from_int(has_ids ? (char *) row - batch->rows.bytes : 0).head;
		facts.label = keys.label;
		add_pieces(class_of_row(build, &keys, tag), layout, &keys, &facts);
		build->index->row_count++;
	}
}

static RowIndex *
build_index(Batch *batch, size_t offset, int needs, const RowWeigher *weigher)
{
	IndexBuild build = {.batch = batch,
						.index = MemoryContextAllocZero(batch->context, sizeof(RowIndex)),
						.offset = offset,
						.needs = needs,
						.builders = AllocSetContextCreate(batch->context, "geomq builders",
														  ALLOCSET_DEFAULT_SIZES)};
	MemoryContext caller = MemoryContextSwitchTo(
		AllocSetContextCreate(build.builders, "geomq row", ALLOCSET_DEFAULT_SIZES));
	ListCell *cell;

	add_rows(&build, weigher);
	MemoryContextSwitchTo(batch->context);
	foreach (cell, build.index->classes)
	{
		RowClass *class = lfirst(cell);

		class->index = build_and_open(class->builder);
		class->builder = NULL;
	}
	MemoryContextDelete(build.builders);
	MemoryContextSwitchTo(caller);
	return build.index;
}

RowIndex *
batch_build_index(Batch *batch, int needs, const RowWeigher *weigher)
{
	RowIndex *index = build_index(batch, 0, needs, weigher);
	MemoryContext caller = MemoryContextSwitchTo(batch->context);

	batch->indexes = lappend(batch->indexes, index);
	MemoryContextSwitchTo(caller);
	return index;
}

size_t
batch_extend_index(Batch *batch, size_t offset, const KeyBounds *bounds)
{
	RowIndex *added = build_index(batch, offset, 0, NULL);
	MemoryContext caller = MemoryContextSwitchTo(batch->context);
	size_t size = 0;
	ListCell *cell;

	Assert(!batch->format->layout->has_ranks);
	if (batch->indexes == NIL)
		batch->indexes = list_make1(palloc0(sizeof(RowIndex)));

	RowIndex *index = linitial(batch->indexes);

	foreach (cell, added->classes)
	{
		RowClass *class = lfirst(cell);

		class->bounds = bounds;
		index->classes = lappend(index->classes, class);
		reaches_add(&index->reaches, bounds, batch->format->layout);
		size += class->index->reader->size;
	}
	index->row_count += added->row_count;
	MemoryContextSwitchTo(caller);
	return size;
}

/* A NULL end becomes one past every key, which only an unbounded end reaches. */
static inline SpanEnd
probe_end(const RowKeys *keys, int axis, int end)
{
	if (unlikely(keys->null_ends & end_bit(axis, end)))
		return (SpanEnd){{.head = end == LOWER_END ? UINT64_MAX : 0}, END_OPEN};
	return *span_end(&keys->spans[axis], end);
}

/* False if the class has NULL at an end that this probe does not waive. */
static inline bool
make_probe(const RowClass *class, const KeyLayout *layout, const RowKeys *keys, Probe *probe)
{
	probe->relation = layout->relation;
	probe->label = keys->label;
	for (int axis = 0; axis < layout->axis_count; axis++)
	{
		Span span = {probe_end(keys, axis, LOWER_END), probe_end(keys, axis, UPPER_END)};

		if (unlikely(class->null_ends) &&
			(((class->null_ends & end_bit(axis, LOWER_END)) && span.hi.kind != END_UNBOUNDED) ||
			 ((class->null_ends & end_bit(axis, UPPER_END)) && span.lo.kind != END_UNBOUNDED)))
			return false;
		if (unlikely(is_split(class, &layout->axes[axis])))
		{
			probe->spans[class->axes[axis][LOWER_END]] = (Span){UNBOUNDED, span.hi};
			probe->spans[class->axes[axis][UPPER_END]] = (Span){span.lo, UNBOUNDED};
		}
		else
			probe->spans[class->axes[axis][LOWER_END]] = span;
	}
	return true;
}

void
row_index_ask(const RowIndex *index, const KeyLayout *layout, const RowKeys *keys,
			  ClassQuestion question, void *context)
{
	for (int next = reaches_find(&index->reaches, layout, keys); next < list_length(index->classes);
		 next++)
	{
		const RowClass *class = list_nth(index->classes, next);
		Probe probe;

		if (class->bounds && !key_bounds_may_match(class->bounds, layout, keys))
		{
			if (key_bounds_are_past(class->bounds, layout, keys))
				break;
			continue;
		}
		if (!make_probe(class, layout, keys, &probe))
			continue;
		if (likely(keys->member_count == 0))
			question(class, &probe, context);
		for (uint32 i = 0; i < keys->member_count; i++)
		{
			CHECK_FOR_INTERRUPTS();
			probe.spans[class->axes[layout->member_axis][LOWER_END]] = keys->members[i];
			question(class, &probe, context);
		}
	}
}
