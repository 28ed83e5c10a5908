/*
 * The host of the plain C core in tests: an arena, and longjmp on a failure.
 */
#ifndef GEOMQ_TEST_ARENA_H
#define GEOMQ_TEST_ARENA_H

#include "core/base/host.h"

/* The Makefile makes this the core's MAX_VALUE_SIZE, so that small values can reach it. */
extern int value_size_limit;

/* Holding more bytes than this at once ends the program. */
extern size_t arena_limit;

/* Releasing a mark frees all that was allocated since it was taken. */
extern uint64_t arena_mark(void);
extern void arena_release(uint64_t mark);

/* False if the work fails.  A failure outside an attempt ends the program. */
extern bool attempt(void (*work)(void *context), void *context);

/* Of the last attempt that failed. */
extern Failure last_failure;
extern char last_detail[];

/* What is being tried; it is printed if the program ends in a fault. */
extern void set_scene(const char *format, ...) __attribute__((format(printf, 1, 2)));

extern void fault(const char *format, ...) __attribute__((noreturn, format(printf, 1, 2)));

#define EXPECT(condition)                                                                          \
	((condition) ? (void) 0 : fault("%s:%d: expected %s", __FILE__, __LINE__, #condition))

#endif
