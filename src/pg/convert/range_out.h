/*
 * The pieces of a timeline as ranges of the type that its span was given in.
 */
#ifndef GEOMQ_RANGE_OUT_H
#define GEOMQ_RANGE_OUT_H

#include "utils/rangetypes.h"

#include "pg/types/domain_values.h"
#include "pg/types/sql_type.h"

typedef struct RangeWriter
{
	const SqlType *type;
	const KeyType *axis;
	Domain *domain;      /* of the bounds, if they have one */
	bool discrete;       /* pieces are half-open, and nothing lies between two neighbouring keys */
	SpanEnd ends[2];     /* of the span, as keys of the axis */
	RangeBound given[2]; /* and as it was given */
} RangeWriter;

extern RangeWriter range_writer(const SqlType *type, Datum span, const KeyType *axis, Span keys,
								bool discrete);

/*
 * The piece must lie within the span.  NULL if it holds no value of the type,
 * and an error if the type has no bound for one of its ends.
 */
extern RangeType *write_range(const RangeWriter *writer, Span piece);

#endif
