/*
 * Turns the value of one operand into an end of a span, or into whole spans.
 */
#ifndef GEOMQ_OPERAND_READER_H
#define GEOMQ_OPERAND_READER_H

#include "executor/executor.h"

#include "nodes/conditions/dimension.h"

typedef struct OperandReader
{
	OperandForm form;
	ExprState *value;
	ExprState *other;
	ExprState *waiver;
	KeyEncoder encoder;

	/* For a shifted value. */
	int sign;
	Oid key_type;
	KeyEncoder shift_encoder; /* unless the shift is an interval */

	TypeCacheEntry *range;
	FmgrInfo geometry_to_box;
	bool allows_for_tolerance; /* one side does, so that the other's points stay points */
} OperandReader;

extern void operand_reader_init(OperandReader *reader, const Operand *operand,
								const KeyOrder *order, JoinSide side, PlanState *parent);

extern bool operand_read_shifted(OperandReader *reader, ExprContext *context, Datum value, int end,
								 SpanEnd *target);

/* The end is closed or unbounded.  False for NULL, which leaves it unbounded. */
static inline bool
operand_read_end(OperandReader *reader, ExprContext *context, int end, SpanEnd *target)
{
	bool is_null;

	target->kind = END_UNBOUNDED;
	if (reader->waiver && DatumGetBool(ExecEvalExpr(reader->waiver, context, &is_null)) && !is_null)
		return true;

	Datum value = ExecEvalExpr(reader->value, context, &is_null);

	if (is_null)
		return false;
	if (reader->form == OPERAND_SHIFTED)
		return operand_read_shifted(reader, context, value, end, target);
	target->key = key_encode(&reader->encoder, value);
	target->kind = END_CLOSED;
	return true;
}

/*
 * One span, or two in the plane.  A multirange that is not empty also gives its members.
 * False if the value can match nothing.
 */
extern bool operand_read_spans(OperandReader *reader, ExprContext *context, RankedOrder *order,
							   Span *spans, Span **members, uint32 *member_count);

#endif
