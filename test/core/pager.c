/*
 * Each fetch is copied to a window of its own, and poisons the one before.  So a sanitizer
 * sees any read past the window, and any pointer that is kept over the next fetch.
 */
#include "pager.h"

#include <sanitizer/asan_interface.h>

#include "arena.h"

#define WINDOW_COUNT 64

typedef struct Pager
{
	Reader reader;
	const uint8_t *value;
	uint32_t current;
	uint8_t *windows[WINDOW_COUNT];
} Pager;

static const uint8_t *
fetch(Reader *reader, uint32_t offset)
{
	Pager *pager = (Pager *) reader;

	EXPECT(offset < reader->size);

	size_t size = LESSER(READER_WINDOW, reader->size - offset);

	ASAN_POISON_MEMORY_REGION(pager->windows[pager->current], READER_WINDOW);
	pager->current = (pager->current + 1) % WINDOW_COUNT;

	uint8_t *window = pager->windows[pager->current];

	ASAN_UNPOISON_MEMORY_REGION(window, size);
	return memcpy(window, pager->value + offset, size);
}

GeoIndex *
open_value(Bytes value, bool paged)
{
	Pager *pager = NEW_ZEROED(Pager, 1);

	pager->reader =
		(Reader){.flat = paged ? NULL : value.data, .fetch = fetch, .size = (uint32_t) value.size};
	pager->value = value.data;
	for (size_t i = 0; paged && i < WINDOW_COUNT; i++)
	{
		pager->windows[i] = host_alloc(READER_WINDOW);
		ASAN_POISON_MEMORY_REGION(pager->windows[i], READER_WINDOW);
	}
	return index_from_reader(&pager->reader);
}

GeoIndex *
without_first_trees(const GeoIndex *index, uint32_t count)
{
	GeoIndex *copy = memcpy(host_alloc(sizeof *index), index, sizeof *index);

	copy->tree_count = 0;
	for (uint32_t i = count; i < index->tree_count; i++)
		copy->trees[copy->tree_count++] = index->trees[i];
	return copy;
}
