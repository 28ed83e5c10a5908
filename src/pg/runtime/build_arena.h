/*
 * The memory of one build.
 *
 * A build makes and drops dozens of arrays of many megabytes.  A memory context
 * hands each back to the system, and pays a page fault for every page of the
 * next.  While an arena's context is current, host_alloc reuses them instead.
 */
#ifndef GEOMQ_BUILD_ARENA_H
#define GEOMQ_BUILD_ARENA_H

/* The arena's context, a child of the current one; deleting it frees everything. */
extern MemoryContext build_arena_create(void);

/* NULL if the block is too small to be worth it, or no arena's context is current. */
extern void *build_arena_alloc(size_t size);

/* Whether the block came from build_arena_alloc. */
extern bool build_arena_owns(const void *block);

/* False, and nothing done, unless it did. */
extern bool build_arena_free(const void *block);

#endif
