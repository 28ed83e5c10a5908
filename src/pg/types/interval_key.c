#include "postgres.h"

#include "common/int.h"
#include "utils/timestamp.h"

#include "pg/types/interval_key.h"

/* The seconds of any interval fit in four digits, and its microseconds in one and a half. */
#define WHOLE_DIGITS 4
#define DIGITS (WHOLE_DIGITS + 2)
#define HALF_DIGIT 100

Key
key_from_interval(Datum value)
{
	const Interval *interval = DatumGetIntervalP(value);

#if PG_VERSION_NUM >= 170000
	if (INTERVAL_NOT_FINITE(interval))
		return DECIMAL_OF_CLASS(interval->month > 0 ? DECIMAL_INFINITY : DECIMAL_MINUS_INFINITY);
#endif

	int64 days = (int64) interval->month * DAYS_PER_MONTH + interval->day;
	int64 seconds = days * SECS_PER_DAY + interval->time / USECS_PER_SEC;
	int64 micros = interval->time % USECS_PER_SEC;
	int sign = seconds < 0 || (seconds == 0 && micros < 0) ? -1 : 1;
	uint16 digits[DIGITS];

	seconds = seconds * sign - (micros * sign < 0);
	micros = (micros * sign + USECS_PER_SEC) % USECS_PER_SEC;
	for (int place = WHOLE_DIGITS; place-- > 0; seconds /= DECIMAL_BASE)
		digits[place] = (uint16) (seconds % DECIMAL_BASE);
	digits[WHOLE_DIGITS] = (uint16) (micros / HALF_DIGIT);
	digits[WHOLE_DIGITS + 1] = (uint16) (micros % HALF_DIGIT * HALF_DIGIT);
	return decimal_from_digits(sign < 0, WHOLE_DIGITS - 1, digits, DIGITS);
}

static int32
clamp_to_int32(int64 number)
{
	return (int32) Max(PG_INT32_MIN, Min(number, PG_INT32_MAX));
}

static int64
signed_digit(const Digits *digits, int32 power)
{
	uint32 place = (uint32) (digits->exponent - power);
	int64 digit = place < digits->count ? digit_at(digits, place) : 0;

	return digits->negative ? -digit : digit;
}

bool
key_to_interval(Key key, Datum *value)
{
	Digits digits = decimal_digits(key);
	Interval *interval = palloc0(sizeof *interval);
	int64 seconds = 0;

	*value = IntervalPGetDatum(interval);
	for (int32 power = WHOLE_DIGITS; power-- > 0;)
		seconds = seconds * DECIMAL_BASE + signed_digit(&digits, power);

	int64 days = seconds / SECS_PER_DAY;

	if (days != clamp_to_int32(days))
		interval->month = clamp_to_int32(days / DAYS_PER_MONTH);
	if (days / DAYS_PER_MONTH != 0)
		interval->day = clamp_to_int32(days - (int64) interval->month * DAYS_PER_MONTH);
	seconds -= ((int64) interval->month * DAYS_PER_MONTH + interval->day) * SECS_PER_DAY;

	int64 micros = signed_digit(&digits, -1) * HALF_DIGIT + signed_digit(&digits, -2) / HALF_DIGIT;

	if (pg_mul_s64_overflow(seconds, USECS_PER_SEC, &interval->time) ||
		pg_add_s64_overflow(interval->time, micros, &interval->time))
		return false;
#if PG_VERSION_NUM >= 170000
	if (decimal_class(key) == DECIMAL_INFINITY)
		INTERVAL_NOEND(interval);
	if (decimal_class(key) == DECIMAL_MINUS_INFINITY)
		INTERVAL_NOBEGIN(interval);
#endif
	return key_compare(key_from_interval(*value), key) == 0;
}
