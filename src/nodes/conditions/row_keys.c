#include "postgres.h"

#include "executor/executor.h"

#include "nodes/conditions/operand_reader.h"
#include "nodes/conditions/row_keys.h"
#include "pg/types/composite_key.h"

typedef struct LabelReader
{
	ExprState *value;
	Key (*encode)(Datum value);
	FmgrInfo hash;
	Oid collation;
} LabelReader;

typedef struct DimensionReader
{
	int axis;
	bool is_comparison;
	OperandReader ends[2];

	/* Only for comparisons. */
	bool has_one_value; /* the upper end is the lower one again */
	bool is_stab;
	EndKind kinds[2];
	bool null_can_match[2];
} DimensionReader;

struct KeyReader
{
	const KeyLayout *layout;
	JoinSide side;
	ExprState *guard;
	int label_count;
	LabelReader *labels;
	Key *label_keys;
	int dimension_count;
	DimensionReader dimensions[MAX_AXES];
};

/*
 * With one value between two columns, rows whose ends are out of order match
 * nothing.  Strictness can then be the interval's, which makes every probe a stab.
 */
static bool
is_stab(const Dimension *dimension)
{
	const Operand *probe = dimension->operands[PROBE_SIDE];

	return dimension_can_reverse(dimension) && probe->form == OPERAND_SCALAR &&
		   probe->waiver == NULL && operand_equal(&probe[LOWER_END], &probe[UPPER_END]);
}

KeyLayout
key_layout_create(const Conditions *conditions)
{
	KeyLayout layout = {.member_axis = NO_AXIS,
						.has_label = conditions->labels != NIL,
						.relation = conditions->relation};
	ListCell *cell;

	foreach (cell, conditions->dimensions)
	{
		const Dimension *dimension = lfirst(cell);
		OperandForm form = dimension->operands[BUILD_SIDE][LOWER_END].form;
		AxisLayout axis = {.order = ranked_order_create(&dimension->order),
						   .holds_values = dimension->is_comparison
											   ? !dimension_can_reverse(dimension)
											   : form == OPERAND_SCALAR || form == OPERAND_POINT ||
													 form == OPERAND_GEOMETRY,
						   .can_reverse = dimension_can_reverse(dimension) && !is_stab(dimension)};

		if (dimension_has_members(dimension))
			layout.member_axis = layout.axis_count;
		layout.has_ranks |= axis.order != NULL;
		layout.axes[layout.axis_count++] = axis;
		if (dimension_is_plane(dimension))
			layout.axes[layout.axis_count++] = axis;
	}
	return layout;
}

static void
prepare_dimension(DimensionReader *reader, const Dimension *dimension, JoinSide side,
				  PlanState *parent)
{
	const Operand *ends = dimension->operands[side];

	reader->is_comparison = dimension->is_comparison;
	reader->has_one_value =
		ends[LOWER_END].other == NULL && operand_equal(&ends[LOWER_END], &ends[UPPER_END]);
	reader->is_stab = is_stab(dimension);
	for (int end = LOWER_END; end <= UPPER_END; end++)
	{
		bool is_strict = dimension->is_strict[side == PROBE_SIDE ? end : !end];

		operand_reader_init(&reader->ends[end], &ends[end], &dimension->order, side, parent);
		reader->kinds[end] =
			is_strict && reader->is_stab == (side == BUILD_SIDE) ? END_OPEN : END_CLOSED;
		reader->null_can_match[end] = dimension->operands[!side][!end].waiver != NULL;
	}
}

KeyReader *
key_reader_create(const Conditions *conditions, const KeyLayout *layout, JoinSide side,
				  PlanState *parent)
{
	KeyReader *reader = palloc0(sizeof *reader);
	int axis = 0;
	ListCell *cell;

	reader->layout = layout;
	reader->side = side;
	reader->guard = ExecInitQual(conditions->guards[side], parent);
	reader->labels = palloc0(list_length(conditions->labels) * sizeof(LabelReader));
	reader->label_keys = palloc(list_length(conditions->labels) * sizeof(Key));
	foreach (cell, conditions->labels)
	{
		const Label *label = lfirst(cell);
		LabelReader *next = &reader->labels[reader->label_count++];

		next->value = ExecInitExpr(label->values[side], parent);
		next->encode = label->encode[side];
		next->collation = label->collation;
		if (!label_is_exact(label))
			fmgr_info(label->hash_functions[side], &next->hash);
	}
	foreach (cell, conditions->dimensions)
	{
		DimensionReader *next = &reader->dimensions[reader->dimension_count++];

		prepare_dimension(next, lfirst(cell), side, parent);
		next->axis = axis;
		axis += dimension_is_plane(lfirst(cell)) ? 2 : 1;
	}
	return reader;
}

static inline bool
read_label(KeyReader *reader, ExprContext *context, Key *joined)
{
	Key *keys = reader->label_count == 1 ? joined : reader->label_keys;

	for (int i = 0; i < reader->label_count; i++)
	{
		LabelReader *label = &reader->labels[i];
		bool is_null;
		Datum value = ExecEvalExpr(label->value, context, &is_null);

		if (is_null)
			return false;
		if (label->encode)
			keys[i] = label->encode(value);
		else
			keys[i] = key_from_int(
				DatumGetUInt32(FunctionCall1Coll(&label->hash, label->collation, value)));
	}
	if (reader->label_count > 1)
		*joined = join_several_keys(keys, reader->label_count);
	return true;
}

/* Sets the row's shape.  False if its ends show that no stab can find it. */
static inline bool
check_order(const DimensionReader *reader, const AxisLayout *axis, RowKeys *keys)
{
	const Span *span = &keys->spans[reader->axis];

	if (axis->holds_values || span->lo.kind == END_UNBOUNDED || span->hi.kind == END_UNBOUNDED)
		return true;

	int order = compare_build_keys(axis->order, span->lo.key, span->hi.key);

	if (reader->is_stab)
		return order < 0 ||
			   (order == 0 && span->lo.kind == END_CLOSED && span->hi.kind == END_CLOSED);
	keys->shape |= order > 0 ? ROW_IS_REVERSED : 0;
	return true;
}

static inline bool
read_comparison(const KeyReader *reader, DimensionReader *dimension, ExprContext *context,
				RowKeys *keys)
{
	Span *span = &keys->spans[dimension->axis];
	bool is_null = false;

	for (int end = LOWER_END; end <= UPPER_END; end++)
	{
		SpanEnd *target = span_end(span, end);

		if (dimension->ends[end].form == OPERAND_NONE)
		{
			target->kind = END_UNBOUNDED;
			continue;
		}
		if (end == UPPER_END && dimension->has_one_value)
			*target = span->lo;
		else
			is_null = !operand_read_end(&dimension->ends[end], context, end, target);
		if (is_null && !dimension->null_can_match[end])
			return false;
		if (is_null)
			keys->null_ends |= end_bit(dimension->axis, end);
		if (target->kind != END_UNBOUNDED)
			target->kind = dimension->kinds[end];
	}
	if (reader->side == PROBE_SIDE)
		return true;

	/* Under a lone inequality, a row is a point. */
	if (dimension->ends[LOWER_END].form == OPERAND_NONE)
		span->lo = span->hi;
	else if (dimension->ends[UPPER_END].form == OPERAND_NONE)
		span->hi = span->lo;
	return check_order(dimension, &reader->layout->axes[dimension->axis], keys);
}

static inline bool
read_extent(const KeyReader *reader, DimensionReader *dimension, ExprContext *context,
			RowKeys *keys)
{
	Span *span = &keys->spans[dimension->axis];
	const KeyLayout *layout = reader->layout;

	if (!operand_read_spans(&dimension->ends[LOWER_END], context,
							layout->axes[dimension->axis].order, span, &keys->members,
							&keys->member_count))
		return false;
	return span->lo.kind != END_EMPTY || layout->relation != RELATION_BOUNDS;
}

static inline bool
has_unexpected_length(const KeyLayout *layout, const RowKeys *keys)
{
	for (int axis = 0; axis < layout->axis_count; axis++)
	{
		const Span *span = &keys->spans[axis];

		if (layout->axes[axis].holds_values && !span_is_point(span))
			return true;
		if ((keys->shape & ROW_IS_REVERSED) && layout->axes[axis].can_reverse &&
			(span->lo.kind == END_UNBOUNDED || span->hi.kind == END_UNBOUNDED))
			return true;
	}
	return false;
}

bool
key_reader_read(KeyReader *reader, ExprContext *context, RowKeys *keys)
{
	keys->shape = keys->null_ends = 0;
	keys->member_count = 0;
	if (!ExecQual(reader->guard, context) || !read_label(reader, context, &keys->label))
		return false;
	for (int i = 0; i < reader->dimension_count; i++)
	{
		DimensionReader *dimension = &reader->dimensions[i];

		if (!(dimension->is_comparison ? read_comparison(reader, dimension, context, keys)
									   : read_extent(reader, dimension, context, keys)))
			return false;
	}
	if (reader->side == BUILD_SIDE && has_unexpected_length(reader->layout, keys))
		keys->shape |= ROW_HAS_LENGTH;
	return true;
}
