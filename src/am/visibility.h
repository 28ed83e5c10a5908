/*
 * Reads a table's visibility map for many blocks: visibilitymap_get_status costs
 * more for one block than the trees do for one match.
 */
#ifndef GEOMQ_AM_VISIBILITY_H
#define GEOMQ_AM_VISIBILITY_H

#include "access/visibilitymap.h"
#include "storage/bufmgr.h"

/* As in visibilitymap.c.  pg_upgrade keeps this layout from changing unnoticed. */
#define BLOCKS_PER_MAP_WORD (64 / BITS_PER_HEAPBLOCK)
#define BLOCKS_PER_MAP_BYTE (BITS_PER_BYTE / BITS_PER_HEAPBLOCK)
#define BLOCKS_PER_MAP_PAGE                                                                        \
	((uint32) ((BLCKSZ - MAXALIGN(SizeOfPageHeaderData)) * BLOCKS_PER_MAP_BYTE))

/* Starts as {table}. */
typedef struct VisibilityMap
{
	Relation table;
	Buffer buffer;
	BlockNumber first; /* the blocks that the buffer tells of */
	uint32 count;
	const uint8 *bits;
} VisibilityMap;

/* False if the map ends before this block. */
extern bool visibility_move(VisibilityMap *map, BlockNumber block);
extern void visibility_release(VisibilityMap *map);

/* False too if the block is not on the page of the map that is at hand. */
static inline bool
map_page_says_all_visible(const VisibilityMap *map, uint64 block)
{
	block -= map->first;
	return block < map->count && (map->bits[block / BLOCKS_PER_MAP_BYTE] >>
									  (block % BLOCKS_PER_MAP_BYTE * BITS_PER_HEAPBLOCK) &
								  VISIBILITYMAP_ALL_VISIBLE);
}

static inline bool
block_is_all_visible(VisibilityMap *map, BlockNumber block)
{
	return (block - map->first < map->count || visibility_move(map, block)) &&
		   map_page_says_all_visible(map, block);
}

extern bool blocks_are_all_visible(VisibilityMap *map, BlockNumber first, BlockNumber last);

#endif
