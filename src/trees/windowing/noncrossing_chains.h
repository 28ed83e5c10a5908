/*
 * Puts the segments that span a slab, the extent of a segment tree's node, in
 * order of their height.
 *
 * Segments that cross have no such order, so each slab is split into as few
 * chains as possible within which none do.  Without crossings there is one.
 */
#ifndef GEOMQ_NONCROSSING_CHAINS_H
#define GEOMQ_NONCROSSING_CHAINS_H

#include "core/search/pieces.h"

typedef struct Chains
{
	Column slab_starts;  /* into chain_starts */
	Column chain_starts; /* into pieces */
	Column pieces;
} Chains;

/* Each group is a node of a segment tree.  Reorders their segments. */
extern void chains_build(Chains *chains, const BuildInput *input, uint32_t axis,
						 PieceGroups *slabs);
extern void chains_serde(Chains *chains, Directory *directory);

#endif
