#include "core/keys/decimal.h"

#include <stdlib.h>

#include "core/format/reader.h"

#define HEAD_DIGITS 3
#define DIGIT_BITS 14
#define EXPONENT_SHIFT (HEAD_DIGITS * DIGIT_BITS + 1)
#define EXPONENT_BIAS 32768
#define MAGNITUDE_MASK ((UINT64_C(1) << (EXPONENT_SHIFT + 16)) - 1)

/* Ends a negative number's tail, so that one with more digits sorts lower. */
#define NEGATIVE_END 0xFF

static inline uint32_t
head_digit_shift(uint32_t place)
{
	return 1 + DIGIT_BITS * (HEAD_DIGITS - 1 - place);
}

Key
decimal_from_digits(bool negative, int32_t exponent, const uint16_t *digits, uint32_t count)
{
	for (; count > 0 && digits[0] == 0; digits++, count--)
		exponent--;
	while (count > 0 && digits[count - 1] == 0)
		count--;
	if (count == 0)
		return DECIMAL_OF_CLASS(DECIMAL_ZERO);
	if (exponent > DECIMAL_MAX_EXPONENT)
		host_fail(FAILURE_OVERFLOW, "The sum has more than 131,072 digits.");

	Key key = DECIMAL_OF_CLASS(negative ? DECIMAL_NEGATIVE : DECIMAL_POSITIVE);
	uint64_t magnitude =
		(uint64_t) (exponent + EXPONENT_BIAS) << EXPONENT_SHIFT | (count > HEAD_DIGITS);

	for (uint32_t place = 0; place < LESSER(count, HEAD_DIGITS); place++)
		magnitude |= (uint64_t) digits[place] << head_digit_shift(place);
	key.head |= negative ? ~magnitude & MAGNITUDE_MASK : magnitude;
	if (count <= HEAD_DIGITS)
		return key;

	key.tail_size = 2 * (count - HEAD_DIGITS) + negative;

	uint8_t *tail = host_alloc(key.tail_size);

	key.tail = tail;
	for (uint32_t place = HEAD_DIGITS; place < count; place++)
	{
		uint32_t digit = negative ? DECIMAL_BASE - 1U - digits[place] : digits[place];

		*tail++ = (uint8_t) (digit >> 8);
		*tail++ = (uint8_t) digit;
	}
	if (negative)
		*tail = NEGATIVE_END;
	return key;
}

/* The number magnitude * 10^power. */
static Key
decimal_from_scaled(bool negative, uint64_t magnitude, int32_t power)
{
	static const uint32_t powers[] = {1, 10, 100, 1000};
	uint16_t digits[6];
	uint32_t first = COUNT_OF(digits);
	int32_t odd_places = (power % 4 + 4) % 4;

	for (uint32_t carry = 0; magnitude > 0 || carry > 0; magnitude /= DECIMAL_BASE)
	{
		carry += (uint32_t) (magnitude % DECIMAL_BASE) * powers[odd_places];
		digits[--first] = (uint16_t) (carry % DECIMAL_BASE);
		carry /= DECIMAL_BASE;
	}

	uint32_t count = COUNT_OF(digits) - first;

	return decimal_from_digits(negative, (power - odd_places) / 4 + (int32_t) count - 1,
							   digits + first, count);
}

Key
decimal_from_int(int64_t value)
{
	return decimal_from_scaled(value < 0, value < 0 ? -(uint64_t) value : (uint64_t) value, 0);
}

Key
decimal_from_printed(const char *printed)
{
	const char *next = printed + (*printed == '-');
	uint64_t magnitude = 0;
	int32_t power = 0;

	for (bool in_fraction = false; *next && *next != 'e'; next++)
		if (*next == '.')
			in_fraction = true;
		else
		{
			magnitude = magnitude * 10 + (uint64_t) (*next - '0');
			power -= in_fraction;
		}
	if (*next == 'e')
		power += (int32_t) strtol(next + 1, NULL, 10);
	return decimal_from_scaled(*printed == '-', magnitude, power);
}

static inline uint64_t
magnitude_of(const Digits *digits)
{
	return (digits->negative ? ~digits->key.head : digits->key.head) & MAGNITUDE_MASK;
}

uint32_t
digit_at(const Digits *digits, uint32_t place)
{
	uint32_t digit;

	if (place < HEAD_DIGITS)
		digit = magnitude_of(digits) >> head_digit_shift(place) & ((1U << DIGIT_BITS) - 1);
	else
	{
		const uint8_t *pair = digits->key.tail + 2 * (size_t) (place - HEAD_DIGITS);

		digit = (uint32_t) pair[0] << 8 | pair[1];
		if (digits->negative)
			digit = DECIMAL_BASE - 1 - digit;
	}
	if (digit >= DECIMAL_BASE)
		fail_damaged("A number has an impossible digit");
	return digit;
}

Digits
decimal_digits(Key key)
{
	DecimalClass class = decimal_class(key);
	Digits digits = {.key = key, .negative = class == DECIMAL_NEGATIVE};

	if (class != DECIMAL_NEGATIVE && class != DECIMAL_POSITIVE)
	{
		if (class < DECIMAL_MINUS_INFINITY || key_compare(key, DECIMAL_OF_CLASS(class)) != 0)
			fail_damaged("A number is of no known class");
		return digits;
	}

	bool has_tail = magnitude_of(&digits) & 1;

	digits.exponent = (int32_t) (magnitude_of(&digits) >> EXPONENT_SHIFT) - EXPONENT_BIAS;
	digits.count = HEAD_DIGITS + key.tail_size / 2;
	while (!has_tail && digits.count > 1 && digit_at(&digits, digits.count - 1) == 0)
		digits.count--;

	if ((key.head & ~MAGNITUDE_MASK) != DECIMAL_OF_CLASS(class).head ||
		(has_tail ? key.tail_size < 2 || key.tail_size % 2 != digits.negative
				  : key.tail_size > 0) ||
		(has_tail && digits.negative && key.tail[key.tail_size - 1] != NEGATIVE_END) ||
		digit_at(&digits, 0) == 0 || digit_at(&digits, digits.count - 1) == 0 ||
		digits.exponent - (int64_t) digits.count + 1 < DECIMAL_MIN_EXPONENT)
		fail_damaged("A number is malformed");
	return digits;
}

bool
decimal_to_int(Key key, int64_t *value)
{
	Digits digits = decimal_digits(key);

	*value = 0;
	if (digits.count == 0)
		return decimal_class(key) == DECIMAL_ZERO;
	if (digits.exponent > 3 || digits.exponent + 1 < (int32_t) digits.count)
		return false;
	for (uint32_t place = 0; place <= (uint32_t) digits.exponent; place++)
		*value = *value * DECIMAL_BASE + (place < digits.count ? digit_at(&digits, place) : 0);
	if (digits.negative)
		*value = -*value;
	return true;
}

static char *
copy_text(const char *text)
{
	size_t size = strlen(text) + 1;

	return memcpy(host_alloc(size), text, size);
}

char *
decimal_to_text(Key key, uint32_t scale)
{
	Digits digits = decimal_digits(key);
	DecimalClass class = decimal_class(key);

	if (class == DECIMAL_NULL)
		fail_damaged("A number is missing");
	if (class == DECIMAL_NAN)
		return copy_text("NaN");
	if (class == DECIMAL_INFINITY || class == DECIMAL_MINUS_INFINITY)
		return copy_text(class == DECIMAL_INFINITY ? "Infinity" : "-Infinity");

	int32_t top = GREATER(digits.exponent, 0);
	int32_t bottom =
		LESSER(digits.exponent - (int32_t) digits.count + 1, -(int32_t) divide_up(scale, 4));
	char *text = host_alloc(4 * (size_t) (top - bottom + 1) + 3);
	char *first = text + digits.negative;
	char *end = first;
	char *point = first;

	text[0] = '-';
	for (int32_t power = top; power >= bottom; power--)
	{
		uint32_t place = (uint32_t) (digits.exponent - power);
		uint32_t digit = place < digits.count ? digit_at(&digits, place) : 0;

		for (uint32_t unit = 1000; unit > 0; unit /= 10)
			if (end > first || digit >= unit || (power == 0 && unit == 1))
				*end++ = (char) ('0' + digit / unit % 10);
		if (power == 0)
			*(point = end++) = '.';
	}
	while (end > point + 1 + scale && end[-1] == '0')
		end--;
	if (end - point - 1 > DECIMAL_MAX_SCALE)
		fail_damaged("A number has too many decimal places");
	*(end == point + 1 ? point : end) = '\0';
	return text;
}
