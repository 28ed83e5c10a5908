#include "postgres.h"

#include "utils/builtins.h"

#include "pg/convert/range_out.h"
#include "pg/runtime/compat.h"
#include "pg/types/numeric_key.h"

enum
{
	LOWER,
	UPPER
};

RangeWriter
range_writer(const SqlType *type, Datum span, const KeyType *axis, Span keys, bool discrete)
{
	RangeWriter writer = {.type = type,
						  .axis = axis,
						  .domain = domain_lookup(type->range->rngelemtype->type_id, type->key),
						  .discrete = discrete,
						  .ends = {keys.lo, keys.hi}};
	bool empty;

	range_deserialize(type->range, DatumGetRangeTypeP(span), &writer.given[LOWER],
					  &writer.given[UPPER], &empty);
	return writer;
}

static bool
is_at(SpanEnd end, Key key)
{
	return end_has_key(end.kind) && key_compare(end.key, key) == 0;
}

/*
 * A key of the axis as a bound.  The span's own bounds come back with all their
 * digits: on a float axis, the key's shortest decimal could lie outside them.
 */
static DomainPlace
bound_value(const RangeWriter *writer, int side, Key key, Datum *value)
{
	const KeyType *type = writer->type->key;

	if (is_at(writer->ends[side], key) || is_at(writer->ends[!side], key))
	{
		*value = writer->given[is_at(writer->ends[side], key) ? side : !side].val;
		return PLACE_INSIDE;
	}
	if (type->family != writer->axis->family)
	{
		Assert(type->family == FAMILY_NUMERIC && writer->axis->family == FAMILY_FLOAT);
		*value = key_to_numeric(decimal_from_double(key_to_double(key)), 0);
	}
	else if (!type->decode(type, key, value))
		return PLACE_OUTSIDE;
	return writer->domain ? domain_place(writer->domain, value) : PLACE_INSIDE;
}

/* False if the piece lies wholly outside the domain. */
static bool
write_bound(const RangeWriter *writer, int side, SpanEnd end, RangeBound *bound)
{
	*bound = (RangeBound){.infinite = !end_has_key(end.kind),
						  .inclusive = end.kind == END_CLOSED,
						  .lower = side == LOWER};
	if (bound->infinite)
		return true;

	DomainPlace place = bound_value(writer, side, end.key, &bound->val);

	/* Where the domain lacks the 5 of "[1,5)" or "[5,9)", it may have the 4 of "[1,4]" or "(4,9)".
	 */
	if (place == PLACE_OUTSIDE && writer->domain && writer->discrete &&
		bound->inclusive == (side == LOWER) && key_to_int(end.key) > writer->axis->least)
	{
		place = bound_value(writer, side, key_from_int(key_to_int(end.key) - 1), &bound->val);
		bound->inclusive = !bound->inclusive;
	}
	if (place == PLACE_OUTSIDE)
		ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
				errmsg("the bound %s does not fit in the span's type %s",
					   key_to_text(writer->axis, end.key), format_type_be(writer->type->oid)),
				errhint("Pass the span as text, or as a range of %s.", writer->axis->name));

	/* The domain has no value between here and the span's end, so the piece may as well go there.
	 */
	if (place == (side == LOWER ? PLACE_BELOW : PLACE_ABOVE))
	{
		*bound = writer->given[side];
		return true;
	}
	return place == PLACE_INSIDE;
}

RangeType *
write_range(const RangeWriter *writer, Span piece)
{
	RangeBound lower;
	RangeBound upper;

	if (!write_bound(writer, LOWER, piece.lo, &lower) ||
		!write_bound(writer, UPPER, piece.hi, &upper))
		return NULL;

	RangeType *range = range_between(writer->type->range, &lower, &upper);

	return RangeIsEmpty(range) ? NULL : range;
}
