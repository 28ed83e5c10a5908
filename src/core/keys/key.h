/*
 * An ordered key: a 64-bit head, then for the few types that need more a tail
 * of bytes.  Keys compare by head, then by tail as memcmp does, shorter first.
 */
#ifndef GEOMQ_KEY_H
#define GEOMQ_KEY_H

#include "core/base/host.h"

#define SIGN_BIT (UINT64_C(1) << 63)

typedef struct Key
{
	uint64_t head;
	const uint8_t *tail;
	uint32_t tail_size;
} Key;

static inline int
key_compare(Key a, Key b)
{
	if (a.head != b.head)
		return a.head < b.head ? -1 : 1;

	uint32_t shared = LESSER(a.tail_size, b.tail_size);
	int order = shared ? memcmp(a.tail, b.tail, shared) : 0;

	return order ? order : COMPARE(a.tail_size, b.tail_size);
}

/* Every field is given here and below: GCC would zero the rest through memory, and stall. */
static inline Key
key_from_int(int64_t value)
{
	return (Key){(uint64_t) value ^ SIGN_BIT, NULL, 0};
}

static inline int64_t
key_to_int(Key key)
{
	return (int64_t) (key.head ^ SIGN_BIT);
}

/* In PostgreSQL's order: -0 equals 0, and all NaNs are one value above infinity. */
static inline Key
key_from_double(double value)
{
	uint64_t bits;

	if (value != value)
		return (Key){UINT64_MAX, NULL, 0};
	if (value == 0)
		value = 0;
	memcpy(&bits, &value, sizeof bits);
	return (Key){bits & SIGN_BIT ? ~bits : bits | SIGN_BIT, NULL, 0};
}

static inline double
key_to_double(Key key)
{
	uint64_t bits = key.head & SIGN_BIT ? key.head ^ SIGN_BIT : ~key.head;
	double value;

	memcpy(&value, &bits, sizeof value);
	return value;
}

/* A key for bytes that only have to match; it may point into them. */
extern Key key_from_bytes(const uint8_t *bytes, size_t size);

/* The bytes again, newly allocated and followed by a zero. */
extern uint8_t *key_to_bytes(Key key, size_t *size);

#endif
