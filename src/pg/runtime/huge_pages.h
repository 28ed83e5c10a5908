/*
 * Large blocks do better on huge pages.  A search touches a new page at almost
 * every step, and a build can spend more on page faults than on sorting.
 */
#ifndef GEOMQ_HUGE_PAGES_H
#define GEOMQ_HUGE_PAGES_H

#include <sys/mman.h>
#include <unistd.h>

#define HUGE_PAGE_SIZE ((size_t) 2 * 1024 * 1024)

/* Covers every page that the block touches: a mapping advised in part could not grow in place. */
static inline void *
prefer_huge_pages(void *block, size_t size)
{
#ifdef MADV_HUGEPAGE
	if (size >= 2 * HUGE_PAGE_SIZE)
	{
		size_t before = (uintptr_t) block % (size_t) sysconf(_SC_PAGESIZE);

		(void) madvise((char *) block - before, before + size, MADV_HUGEPAGE);
	}
#endif
	return block;
}

#endif
