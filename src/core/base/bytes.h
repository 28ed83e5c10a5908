/*
 * Little-endian loads and stores at any alignment, and a little arithmetic.
 */
#ifndef GEOMQ_BYTES_H
#define GEOMQ_BYTES_H

#include "core/base/host.h"

#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
#define LITTLE32(value) __builtin_bswap32(value)
#define LITTLE64(value) __builtin_bswap64(value)
#else
#define LITTLE32(value) (value)
#define LITTLE64(value) (value)
#endif

static inline uint32_t
load32(const uint8_t *at)
{
	uint32_t value;

	memcpy(&value, at, sizeof value);
	return LITTLE32(value);
}

static inline uint64_t
load64(const uint8_t *at)
{
	uint64_t value;

	memcpy(&value, at, sizeof value);
	return LITTLE64(value);
}

static inline void
store32(uint8_t *at, uint32_t value)
{
	value = LITTLE32(value);
	memcpy(at, &value, sizeof value);
}

static inline void
store64(uint8_t *at, uint64_t value)
{
	value = LITTLE64(value);
	memcpy(at, &value, sizeof value);
}

/* The bits needed to write a number; 0 for 0. */
static inline uint32_t
bit_width(uint64_t value)
{
	return value ? 64 - (uint32_t) __builtin_clzll(value) : 0;
}

static inline uint32_t
divide_up(uint32_t value, uint32_t divisor)
{
	return value / divisor + (value % divisor != 0);
}

#endif
