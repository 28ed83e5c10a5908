#include "postgres.h"

#include "am/visibility.h"

#define ALL_VISIBLE_BITS UINT64CONST(0x5555555555555555)

bool
visibility_move(VisibilityMap *map, BlockNumber block)
{
	map->count = 0;
	visibilitymap_get_status(map->table, block, &map->buffer);
	if (!BufferIsValid(map->buffer))
		return false;
	map->first = block - block % BLOCKS_PER_MAP_PAGE;
	map->count = BLOCKS_PER_MAP_PAGE;
	map->bits = (const uint8 *) PageGetContents(BufferGetPage(map->buffer));
	return true;
}

void
visibility_release(VisibilityMap *map)
{
	if (BufferIsValid(map->buffer))
		ReleaseBuffer(map->buffer);
	*map = (VisibilityMap){map->table};
}

bool
blocks_are_all_visible(VisibilityMap *map, BlockNumber first, BlockNumber last)
{
	for (uint64 block = first; block <= last;)
	{
		if (!block_is_all_visible(map, block))
			return false;

		uint64 end = Min((uint64) last + 1, (uint64) map->first + map->count);

		if (block % BLOCKS_PER_MAP_WORD != 0 || block + BLOCKS_PER_MAP_WORD > end)
		{
			block++;
			continue;
		}

		const uint64 *word =
			(const uint64 *) map->bits + (block - map->first) / BLOCKS_PER_MAP_WORD;

		for (; block + BLOCKS_PER_MAP_WORD <= end; block += BLOCKS_PER_MAP_WORD)
			if (~*word++ & ALL_VISIBLE_BITS)
				return false;
	}
	return true;
}
