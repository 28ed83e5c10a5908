#include "core/keys/exact_sum.h"

#include "core/format/reader.h"

#define LANE_BASE ((int64_t) DECIMAL_BASE * DECIMAL_BASE)

/* A lane is below 10^19, so its carry fills less than two more. */
#define CARRY_LANES 2

static inline int32_t
lane_of_power(int32_t power)
{
	return (power - DECIMAL_MIN_EXPONENT) / 2 + LEAST_LANE;
}

static LaneRange
lanes_of_digits(const Digits *digits)
{
	if (digits->count == 0)
		return (LaneRange){0};

	int32_t first = lane_of_power(digits->exponent - (int32_t) digits->count + 1);

	return (LaneRange){first, (uint32_t) (lane_of_power(digits->exponent) - first + 1)};
}

LaneRange
lanes_of(Key weight)
{
	Digits digits = decimal_digits(weight);

	return lanes_of_digits(&digits);
}

LaneRange
lanes_union(LaneRange a, LaneRange b)
{
	if (a.count == 0 || b.count == 0)
		return a.count > 0 ? a : b;

	int32_t first = LESSER(a.first, b.first);
	int32_t end = GREATER(a.first + (int32_t) a.count, b.first + (int32_t) b.count);

	return (LaneRange){first, (uint32_t) (end - first)};
}

Sum
sum_create(LaneRange range)
{
	return (Sum){.range = range, .lanes = NEW_ZEROED(uint64_t, range.count + SPECIAL_COUNT)};
}

void
sum_clear(Sum *sum)
{
	sum->rows = 0;
	memset(sum->lanes, 0, (sum->range.count + SPECIAL_COUNT) * sizeof(*sum->lanes));
}

void
sum_negate(Sum *sum)
{
	sum->rows = -sum->rows;
	for (uint32_t i = 0; i < sum->range.count + SPECIAL_COUNT; i++)
		sum->lanes[i] = -sum->lanes[i];
}

static inline uint64_t *
specials_of(const Sum *sum)
{
	return sum->lanes + sum->range.count;
}

Sum
sum_trimmed(const Sum *sum)
{
	uint32_t from = 0;
	uint32_t to = sum->range.count;

	while (from < to && sum->lanes[from] == 0)
		from++;
	while (from < to && sum->lanes[to - 1] == 0)
		to--;

	Sum copy = sum_create((LaneRange){sum->range.first + (int32_t) from, to - from});

	copy.rows = sum->rows;
	memcpy(copy.lanes, sum->lanes + from, (to - from) * sizeof(*sum->lanes));
	memcpy(specials_of(&copy), specials_of(sum), SPECIAL_COUNT * sizeof(*sum->lanes));
	return copy;
}

void
sum_add_weight(Sum *sum, Key weight, int sign)
{
	Digits digits = decimal_digits(weight);
	DecimalClass class = decimal_class(weight);
	uint64_t *specials = specials_of(sum);

	ASSERT(sign == 1 || sign == -1);
	if (lanes_union(sum->range, lanes_of_digits(&digits)).count != sum->range.count)
		fail_damaged("A weight is outside the range of the weights");
	for (uint32_t place = 0; place < digits.count; place++)
	{
		int32_t power = digits.exponent - (int32_t) place;
		int64_t part = (int64_t) digit_at(&digits, place) * (power % 2 ? DECIMAL_BASE : 1) * sign;

		sum->lanes[lane_of_power(power) - sum->range.first] +=
			(uint64_t) (digits.negative ? -part : part);
	}

	if (class == DECIMAL_NULL)
		specials[SPECIAL_NULL] += (uint64_t) sign;
	else if (class == DECIMAL_NAN)
		specials[SPECIAL_NAN] += (uint64_t) sign;
	else if (class == DECIMAL_INFINITY)
		specials[SPECIAL_INFINITY] += (uint64_t) sign;
	else if (class == DECIMAL_MINUS_INFINITY)
		specials[SPECIAL_MINUS_INFINITY] += (uint64_t) sign;
}

static void
add_lanes(Sum *sum, const Sum *other, int sign)
{
	sum->rows += other->rows * (uint64_t) sign;
	for (uint32_t i = 0; i < other->range.count; i++)
		sum->lanes[other->range.first - sum->range.first + (int32_t) i] +=
			other->lanes[i] * (uint64_t) sign;
	for (uint32_t i = 0; i < SPECIAL_COUNT; i++)
		specials_of(sum)[i] += specials_of(other)[i] * (uint64_t) sign;
}

void
sum_add_sum(Sum *sum, const Sum *other, int sign)
{
	LaneRange range = lanes_union(sum->range, other->range);

	if (range.count != sum->range.count)
	{
		Sum wider = sum_create(range);

		add_lanes(&wider, sum, 1);
		host_free(sum->lanes);
		*sum = wider;
	}
	add_lanes(sum, other, sign);
}

/* Adds a lane to the carry, and takes out what stays in the lane: 0 to LANE_BASE - 1. */
static inline uint32_t
carry_lane(int64_t *carry, uint64_t lane)
{
	int64_t value = (int64_t) (lane + (uint64_t) *carry);
	int64_t rest = value % LANE_BASE;

	*carry = value / LANE_BASE - (rest < 0);
	return (uint32_t) (rest < 0 ? rest + LANE_BASE : rest);
}

bool
sum_is_zero(const Sum *sum)
{
	int64_t carry = 0;

	for (uint32_t i = 0; i < SPECIAL_COUNT; i++)
		if (specials_of(sum)[i] != 0)
			return false;
	for (uint32_t i = 0; i < sum->range.count; i++)
		if (carry_lane(&carry, sum->lanes[i]) != 0)
			return false;
	return carry == 0 && sum->rows == 0;
}

/* Writes the digits of the sum times the sign; false if that is negative. */
static bool
carry_lanes(const Sum *sum, int sign, uint16_t *digits, uint32_t count)
{
	int64_t carry = 0;

	for (uint32_t i = 0; 2 * i < count; i++)
	{
		uint32_t lane =
			carry_lane(&carry, i < sum->range.count ? sum->lanes[i] * (uint64_t) sign : 0);

		digits[count - 1 - 2 * i] = (uint16_t) (lane % DECIMAL_BASE);
		digits[count - 2 - 2 * i] = (uint16_t) (lane / DECIMAL_BASE);
	}
	return carry == 0;
}

/* DECIMAL_ZERO stands for every finite number. */
static inline DecimalClass
special_class(const Sum *sum)
{
	const uint64_t *specials = specials_of(sum);

	if (sum->rows == specials[SPECIAL_NULL])
		return DECIMAL_NULL;
	if (specials[SPECIAL_NAN] || (specials[SPECIAL_INFINITY] && specials[SPECIAL_MINUS_INFINITY]))
		return DECIMAL_NAN;
	if (specials[SPECIAL_INFINITY])
		return DECIMAL_INFINITY;
	return specials[SPECIAL_MINUS_INFINITY] ? DECIMAL_MINUS_INFINITY : DECIMAL_ZERO;
}

/* The sign of the lanes of "a", less those of "b" if there is one. */
static inline int
sign_of_lanes(const Sum *a, const Sum *b)
{
	int64_t carry = 0;
	bool has_digits = false;

	if (a->range.count == 1)
		return COMPARE((int64_t) (a->lanes[0] - (b ? b->lanes[0] : 0)), 0);
	for (uint32_t i = 0; i < a->range.count; i++)
		has_digits |= carry_lane(&carry, a->lanes[i] - (b ? b->lanes[i] : 0)) != 0;
	return carry != 0 ? COMPARE(carry, 0) : has_digits;
}

DecimalClass
sum_class(const Sum *sum)
{
	DecimalClass class = special_class(sum);

	return class == DECIMAL_ZERO ? (DecimalClass) (DECIMAL_ZERO + sign_of_lanes(sum, NULL)) : class;
}

int
sum_compare(const Sum *a, const Sum *b)
{
	DecimalClass first = special_class(a);
	DecimalClass second = special_class(b);

	ASSERT(a->range.first == b->range.first && a->range.count == b->range.count);
	if (first != second)
		return COMPARE(first % DECIMAL_NULL, second % DECIMAL_NULL);
	return first == DECIMAL_ZERO ? sign_of_lanes(a, b) : 0;
}

Key
sum_total(const Sum *sum)
{
	if (special_class(sum) != DECIMAL_ZERO)
		return DECIMAL_OF_CLASS(special_class(sum));

	uint32_t count = 2 * (sum->range.count + CARRY_LANES);
	uint16_t *digits = NEW_ZEROED(uint16_t, count);
	bool negative = !carry_lanes(sum, 1, digits, count);

	if (negative)
		carry_lanes(sum, -1, digits, count);

	Key total =
		decimal_from_digits(negative, 2 * sum->range.first + (int32_t) count - 1, digits, count);

	host_free(digits);
	return total;
}
