/*
 * Decimal numbers of any precision as ordered keys.
 *
 * Digits are in base 10,000, as PostgreSQL's are.  The head holds the class (3
 * bits), the first digit's exponent (16), three digits (14 each) and whether
 * more follow (1); those are the tail.  A negative number is stored
 * complemented.  Equal numbers have equal keys, whatever their scale.
 */
#ifndef GEOMQ_DECIMAL_H
#define GEOMQ_DECIMAL_H

#include "core/keys/key.h"

#define DECIMAL_BASE 10000

/* What PostgreSQL's numeric can hold. */
#define DECIMAL_MAX_EXPONENT 32767
#define DECIMAL_MIN_EXPONENT (-4096)
#define DECIMAL_MAX_SCALE 16383

typedef enum DecimalClass
{
	DECIMAL_MINUS_INFINITY = 1,
	DECIMAL_NEGATIVE,
	DECIMAL_ZERO,
	DECIMAL_POSITIVE,
	DECIMAL_INFINITY,
	DECIMAL_NAN,
	DECIMAL_NULL
} DecimalClass;

#define DECIMAL_CLASS_SHIFT 61
#define DECIMAL_OF_CLASS(class) ((Key){.head = (uint64_t) (class) << DECIMAL_CLASS_SHIFT})
#define NULL_WEIGHT DECIMAL_OF_CLASS(DECIMAL_NULL)

static inline DecimalClass
decimal_class(Key key)
{
	return (DecimalClass) (key.head >> DECIMAL_CLASS_SHIFT);
}

/* As SQL's max() has it, which passes over NULL. */
static inline bool
weight_is_higher(Key a, Key b)
{
	return decimal_class(a) != DECIMAL_NULL &&
		   (decimal_class(b) == DECIMAL_NULL || key_compare(a, b) > 0);
}

/* Digit i counts 10,000^(exponent - i).  A tail is newly allocated. */
extern Key decimal_from_digits(bool negative, int32_t exponent, const uint16_t *digits,
							   uint32_t count);
extern Key decimal_from_int(int64_t value);

/* From a finite double as a C program prints it, such as "-1.25e-07". */
extern Key decimal_from_printed(const char *printed);

/* The rest take any key, and fail on one that decimal_from_digits cannot have made. */

/* The digits of a number; there are none unless it is finite and not zero. */
typedef struct Digits
{
	Key key;
	bool negative;
	int32_t exponent;
	uint32_t count;
} Digits;

extern Digits decimal_digits(Key key);
extern uint32_t digit_at(const Digits *digits, uint32_t place);

/* False unless it is a whole number of at most 16 decimal digits. */
extern bool decimal_to_int(Key key, int64_t *value);

/* In full, with at least this many decimal places.  Not for NULL_WEIGHT. */
extern char *decimal_to_text(Key key, uint32_t scale);

#endif
