#include "postgres.h"

#include "utils/memutils.h"

#include "pg/runtime/build_arena.h"
#include "pg/runtime/huge_pages.h"

#define SMALLEST_BLOCK ((size_t) 128 * 1024)

/* Past this, a chunk is no larger than the block that it is made for. */
#define GENEROUS_CHUNK ((size_t) 128 * 1024 * 1024)

/* A part of a chunk.  Those of one chunk are in order, and no two free ones are neighbours. */
typedef struct Extent
{
	struct Extent *next;
	char *start;
	size_t size;
	bool used;
	bool ends_chunk;
} Extent;

typedef struct BuildArena
{
	MemoryContext context;
	MemoryContextCallback on_delete;
	Extent *extents;
	size_t total;
} BuildArena;

/* Only the newest arena hands out blocks: builds do not nest. */
static BuildArena *latest;

static void
forget(void *arena)
{
	if (latest == arena)
		latest = NULL;
}

MemoryContext
build_arena_create(void)
{
	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "geomq build", ALLOCSET_DEFAULT_SIZES);
	BuildArena *arena = MemoryContextAlloc(context, sizeof(BuildArena));

	*arena = (BuildArena){.context = context, .on_delete = {.func = forget, .arg = arena}};
	MemoryContextRegisterResetCallback(context, &arena->on_delete);
	latest = arena;
	return context;
}

/* Pages that are never touched cost nothing, and a large chunk lets more blocks join. */
static Extent *
new_chunk(size_t needed)
{
	size_t size = Max(needed, Min(Max(8 * needed, latest->total), GENEROUS_CHUNK));
	Extent *extent = palloc(sizeof(Extent));

	*extent = (Extent){.start = prefer_huge_pages(palloc_extended(size, MCXT_ALLOC_HUGE), size),
					   .size = size,
					   .ends_chunk = true};
	latest->total += size;
	return extent;
}

void *
build_arena_alloc(size_t size)
{
	if (size < SMALLEST_BLOCK || !latest || latest->context != CurrentMemoryContext)
		return NULL;

	Extent **link = &latest->extents;

	size = MAXALIGN(size);
	while (*link && ((*link)->used || (*link)->size < size))
		link = &(*link)->next;
	if (!*link)
		*link = new_chunk(size);

	Extent *extent = *link;

	Assert(!extent->used && extent->size >= size);
	if (extent->size > size)
	{
		Extent *rest = palloc(sizeof(Extent));

		*rest = (Extent){extent->next, extent->start + size, extent->size - size, false,
						 extent->ends_chunk};
		*extent = (Extent){.next = rest, .start = extent->start, .size = size};
	}
	extent->used = true;
	return extent->start;
}

static Extent *
extent_of(const void *block)
{
	Extent *extent = latest ? latest->extents : NULL;

	while (extent && extent->start != block)
		extent = extent->next;
	return extent;
}

bool
build_arena_owns(const void *block)
{
	return extent_of(block) != NULL;
}

bool
build_arena_free(const void *block)
{
	Extent *freed = extent_of(block);

	if (!freed)
		return false;
	Assert(freed->used);
	freed->used = false;
	for (Extent *extent = latest->extents; extent; extent = extent->next)
		while (!extent->used && !extent->ends_chunk && !extent->next->used)
		{
			Extent *joined = extent->next;

			*extent = (Extent){joined->next, extent->start, extent->size + joined->size, false,
							   joined->ends_chunk};
			pfree(joined);
		}
	return true;
}
