/*
 * What the plain C core asks of the program it is linked into.
 *
 * pg/runtime/host.c answers with memory contexts and ereport, the tests with an arena
 * and longjmp.  The core never cleans up after a failure: the host owns every
 * allocation and releases them wholesale.
 */
#ifndef GEOMQ_HOST_H
#define GEOMQ_HOST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef enum Failure
{
	FAILURE_NOT_AN_INDEX,
	FAILURE_NEWER_FORMAT,
	FAILURE_DAMAGED,
	FAILURE_TOO_LARGE,
	FAILURE_OVERFLOW,
	FAILURE_WRONG_STRUCTURE,
	FAILURE_DIFFERENT_TYPES,
	FAILURE_BAD_LITERAL,
	FAILURE_BAD_GEOMETRY,
	FAILURE_UNSUPPORTED_GEOMETRY,
	FAILURE_MIXED_SRID
} Failure;

/* The detail is a whole sentence; the host adds the message and the hint. */
extern void host_fail(Failure failure, const char *detail, ...)
	__attribute__((noreturn, cold, format(printf, 2, 3)));

/* These never return NULL.  A resized block keeps the lifetime it had. */
extern void *host_alloc(size_t size);
extern void *host_resize(void *block, size_t old_size, size_t size);
extern void host_free(void *block);

/* Lets the host cancel the work; does not return if it does. */
extern void host_poll(void);

/* Continues a CRC-32C; 0 is that of no bytes. */
extern uint32_t host_crc32c(uint32_t crc, const void *bytes, size_t size);

/*
 * For what the code itself guarantees.  Anything that stored bytes can make
 * false needs a real check and fail_damaged instead.  The Makefiles turn these
 * on for the core's tests, the fuzzers, and a server built with assertions.
 */
#ifdef GEOMQ_ASSERTIONS
#include <assert.h>
#define ASSERT(condition) assert(condition)
#else
#define ASSERT(condition) ((void) (false && (condition)))
#endif

#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define LESSER(a, b) ((a) < (b) ? (a) : (b))
#define GREATER(a, b) ((a) > (b) ? (a) : (b))
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#define NEW_ARRAY(type, count) ((type *) host_alloc(sizeof(type) * (size_t) (count)))
#define NEW_ZEROED(type, count) ((type *) alloc_zeroed(sizeof(type) * (size_t) (count)))

/* Makes room for "needed" elements in an array that starts as NULL with capacity 0. */
#define RESERVE(array, capacity, needed)                                                           \
	((void) (LIKELY((size_t) (needed) <= (capacity)) ||                                            \
			 ((array) = grow_array(array, &(capacity), needed, sizeof(*(array))))))

static inline void *
alloc_zeroed(size_t size)
{
	return memset(host_alloc(size), 0, size);
}

static inline void *
grow_array(void *array, size_t *capacity, size_t needed, size_t element_size)
{
	size_t size = *capacity * element_size;

	/* Eightfold from 256 kB to 32 MB: moving is dear, and pages never touched are free. */
	*capacity = GREATER(needed, (size >> 18 > 0 && size >> 25 == 0 ? 8 : 2) * *capacity);
	return array ? host_resize(array, size, *capacity * element_size)
				 : host_alloc(*capacity * element_size);
}

/* For loops whose rounds are too cheap to poll in each. */
static inline void
poll_sometimes(size_t round)
{
	if (UNLIKELY((round & 0xFFFF) == 0xFFFF))
		host_poll();
}

#endif
