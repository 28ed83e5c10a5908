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

static inline bool
block_is_all_visible(VisibilityMap *map, BlockNumber block)
{
	if (unlikely(block - map->first >= map->count) && !visibility_move(map, block))
		return false;
	block -= map->first;
	return map->bits[block / BLOCKS_PER_MAP_BYTE] >>
			   (block % BLOCKS_PER_MAP_BYTE * BITS_PER_HEAPBLOCK) &
		   VISIBILITYMAP_ALL_VISIBLE;
}

extern bool blocks_are_all_visible(VisibilityMap *map, BlockNumber first, BlockNumber last);

#endif
