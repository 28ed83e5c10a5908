#include "postgres.h"

#include <math.h>

#include "common/shortest_dec.h"
#include "utils/fmgrprotos.h"
#include "utils/numeric.h"

#include "pg/runtime/compat.h"
#include "pg/types/numeric_key.h"

/*
 * A numeric is a 16-bit header, a 16-bit exponent unless the header is of the
 * short form, and digits in base 10,000.  Only numeric.c declares this, but
 * pg_upgrade keeps it from changing, and numeric_send costs ten times as much.
 */
#define FORM_MASK 0xC000
#define FORM_NEGATIVE 0x4000
#define FORM_SHORT 0x8000
#define FORM_SPECIAL 0xC000
#define SPECIAL_INFINITY 0xD000
#define SPECIAL_MINUS_INFINITY 0xF000
#define LONG_SCALE_MASK 0x3FFF
#define SHORT_NEGATIVE 0x2000
#define SHORT_SCALE_MASK 0x1F80
#define SHORT_SCALE_SHIFT 7
#define SHORT_EXPONENT_SIGN 0x0040
#define SHORT_EXPONENT_MASK 0x003F

/* Whole numbers below this are doubles, and no shorter decimal reads back as one of them. */
#define EXACT_DOUBLE_LIMIT 1e15

static Key
special_key(uint16 header)
{
	if (header == SPECIAL_INFINITY)
		return DECIMAL_OF_CLASS(DECIMAL_INFINITY);
	return DECIMAL_OF_CLASS(header == SPECIAL_MINUS_INFINITY ? DECIMAL_MINUS_INFINITY
															 : DECIMAL_NAN);
}

Key
key_from_numeric(Datum value, uint32 *scale)
{
	struct varlena *numeric = PG_DETOAST_DATUM(value);
	const uint16 *words = (const uint16 *) VARDATA(numeric);
	uint32 count = (VARSIZE(numeric) - VARHDRSZ) / sizeof *words;
	uint16 header = words[0];

	switch (header & FORM_MASK)
	{
		case FORM_SPECIAL:
			*scale = 0;
			return special_key(header);
		case FORM_SHORT:
			*scale = (header & SHORT_SCALE_MASK) >> SHORT_SCALE_SHIFT;
			return decimal_from_digits(header & SHORT_NEGATIVE,
									   (header & SHORT_EXPONENT_MASK) -
										   (header & SHORT_EXPONENT_SIGN),
									   words + 1, count - 1);
		default:
			*scale = header & LONG_SCALE_MASK;
			return decimal_from_digits(header & FORM_NEGATIVE, (int16) words[1], words + 2,
									   count - 2);
	}
}

Key
decimal_from_double(double value)
{
	char printed[DOUBLE_SHORTEST_DECIMAL_LEN];

	if (isnan(value))
		return DECIMAL_OF_CLASS(DECIMAL_NAN);
	if (isinf(value))
		return DECIMAL_OF_CLASS(value > 0 ? DECIMAL_INFINITY : DECIMAL_MINUS_INFINITY);
	if (fabs(value) < EXACT_DOUBLE_LIMIT && value == (double) (int64) value)
		return decimal_from_int((int64) value);
	double_to_shortest_decimal_buf(value, printed);
	return decimal_from_printed(printed);
}

Datum
key_to_numeric(Key key, uint32 scale)
{
	int64_t whole;

	if (scale == 0 && decimal_to_int(key, &whole))
		return NumericGetDatum(int64_to_numeric(whole));
	return DirectFunctionCall3(numeric_in,
							   CStringGetDatum(decimal_to_text(key, Min(scale, DECIMAL_MAX_SCALE))),
							   ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1));
}
