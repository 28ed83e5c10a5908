#include "core/geometry/wide_int.h"

#define FRACTION_BITS 52
#define EXPONENT_MASK 0x7FF

/* A double's magnitude as an odd number times a power of two, or zero. */
typedef struct Binary
{
	uint64_t odd;
	uint32_t power;
} Binary;

static Binary
split_double(double value)
{
	uint64_t bits;

	memcpy(&bits, &value, sizeof bits);

	uint32_t exponent = bits >> FRACTION_BITS & EXPONENT_MASK;
	uint64_t whole = (bits & ((UINT64_C(1) << FRACTION_BITS) - 1)) | (uint64_t) (exponent > 0)
																		 << FRACTION_BITS;

	if (whole == 0)
		return (Binary){0, UINT32_MAX};

	uint32_t zeros = (uint32_t) __builtin_ctzll(whole);

	return (Binary){whole >> zeros, GREATER(exponent, 1) + zeros};
}

static void
trim(WideInt *number, uint32_t size, int sign)
{
	while (size > 0 && number->limbs[size - 1] == 0)
		size--;
	number->size = size;
	number->sign = size > 0 ? sign : 0;
}

void
wide_int_from_doubles(WideInt *numbers, const double *values, size_t count)
{
	uint32_t least_power = UINT32_MAX;

	for (size_t i = 0; i < count; i++)
		least_power = LESSER(least_power, split_double(values[i]).power);

	for (size_t i = 0; i < count; i++)
	{
		Binary binary = split_double(values[i]);
		uint32_t shift = binary.odd ? binary.power - least_power : 0;
		uint32_t *limbs = numbers[i].limbs + shift / 32;
		uint64_t upper = binary.odd >> (32 - shift % 32);

		memset(numbers[i].limbs, 0, shift / 32 * sizeof(*limbs));
		limbs[0] = (uint32_t) (binary.odd << shift % 32);
		limbs[1] = (uint32_t) upper;
		limbs[2] = (uint32_t) (upper >> 32);
		trim(&numbers[i], shift / 32 + 3, values[i] < 0 ? -1 : 1);
	}
}

static bool
is_smaller(const WideInt *a, const WideInt *b)
{
	if (a->size != b->size)
		return a->size < b->size;
	for (uint32_t i = a->size; i-- > 0;)
		if (a->limbs[i] != b->limbs[i])
			return a->limbs[i] < b->limbs[i];
	return false;
}

void
wide_int_subtract(WideInt *result, const WideInt *a, const WideInt *b)
{
	bool swapped = is_smaller(a, b);
	const WideInt *larger = swapped ? b : a;
	const WideInt *smaller = swapped ? a : b;
	int sign = swapped ? -b->sign : a->sign;
	int64_t direction = a->sign == b->sign ? -1 : 1;
	uint32_t size = larger->size;
	int64_t carry = 0;

	for (uint32_t i = 0; i < size; i++)
	{
		carry += larger->limbs[i] + direction * (i < smaller->size ? smaller->limbs[i] : 0);
		result->limbs[i] = (uint32_t) carry;
		carry >>= 32;
	}
	result->limbs[size] = (uint32_t) carry;
	trim(result, size + 1, sign);
}

void
wide_int_multiply(WideInt *result, const WideInt *a, const WideInt *b)
{
	ASSERT(result != a && result != b);
	memset(result->limbs, 0, (a->size + b->size) * sizeof(*result->limbs));
	for (uint32_t i = 0; i < a->size; i++)
	{
		uint64_t carry = 0;

		if (a->limbs[i] == 0)
			continue;
		for (uint32_t j = 0; j < b->size; j++)
		{
			carry += (uint64_t) a->limbs[i] * b->limbs[j] + result->limbs[i + j];
			result->limbs[i + j] = (uint32_t) carry;
			carry >>= 32;
		}
		result->limbs[i + b->size] = (uint32_t) carry;
	}
	trim(result, a->size + b->size, a->sign * b->sign);
}

double
wide_int_split(const WideInt *number, int *exponent)
{
	uint32_t dropped = number->size - LESSER(number->size, 3);
	double leading = 0;

	for (uint32_t i = number->size; i-- > dropped;)
		leading = leading * 0x1p32 + number->limbs[i];
	*exponent = 32 * (int) dropped;
	return leading;
}
