/*
 * Evaluates the conditions' operands on one side's row.
 */
#ifndef GEOMQ_ROW_KEYS_H
#define GEOMQ_ROW_KEYS_H

#include "nodes/execnodes.h"

#include "nodes/conditions/conditions.h"

#define NO_AXIS (-1)

typedef struct AxisLayout
{
	RankedOrder *order;
	bool holds_values; /* rows of the build side are points on it, but for odd ones */
	bool can_reverse;
} AxisLayout;

/* What the keys of both sides have in common. */
typedef struct KeyLayout
{
	int axis_count;
	AxisLayout axes[MAX_AXES];
	int member_axis; /* that has multiranges, or NO_AXIS */
	bool has_label;
	bool has_ranks;
	Relationship relation;
} KeyLayout;

extern KeyLayout key_layout_create(const Conditions *conditions);

/* How a row of the build side differs from what its axes usually hold. */
enum
{
	ROW_HAS_LENGTH = 1, /* it is no point where one is expected */
	ROW_IS_REVERSED = 2,
	ROW_SHAPE_COUNT = 4
};

typedef struct RowKeys
{
	Key label; /* stays zero if there are no labels */
	Span spans[MAX_AXES];
	uint8 shape;

	/*
	 * Bit 2 * axis + end is set for an end that is NULL.  It is given as unbounded,
	 * but matches only rows of the other side whose opposite end is waived.
	 */
	uint8 null_ends;

	/* The members of a multirange, whose hull is the span; 0 for any other value. */
	uint32 member_count;
	Span *members;
} RowKeys;

static inline SpanEnd *
span_end(const Span *span, int end)
{
	return (SpanEnd *) (end == LOWER_END ? &span->lo : &span->hi);
}

static inline uint8
end_bit(int axis, int end)
{
	return (uint8) (1 << (2 * axis + end));
}

typedef struct KeyReader KeyReader;

extern KeyReader *key_reader_create(const Conditions *conditions, const KeyLayout *layout,
									JoinSide side, PlanState *parent);

/*
 * False if the row can match nothing.  The keys may point into the row, and into the
 * current memory context.
 */
extern bool key_reader_read(KeyReader *reader, ExprContext *context, RowKeys *keys);

#endif
