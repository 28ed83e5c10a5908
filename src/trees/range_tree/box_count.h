/*
 * Counts the boxes that meet a window without finding them.  O(log n).
 *
 * On each axis, those that meet the window are those that start by its end,
 * less those that end before its start.  Multiplied out, that is four counts
 * of corners in a quadrant, and a wavelet tree on each kind of corner gives
 * one.  O(n log n) space.  It answers counts of overlaps only.
 */
#ifndef GEOMQ_BOX_COUNT_H
#define GEOMQ_BOX_COUNT_H

#include "trees/range_tree/range_tree.h"

/* Pieces that are counted together.  On an axis where all are points, only starts are kept. */
typedef struct BoxFamily
{
	RangeTree starts; /* on the lower left corners */
	bool points_only[2];
	RankTable ends[2];
	WaveletTree other_corners[3];
} BoxFamily;

/* Horizontal and vertical segments are two families, as each then has half the corners. */
typedef struct BoxCount
{
	uint32_t family_count;
	BoxFamily families[2];
} BoxCount;

/* With lists, the families' range trees can also report. */
extern void box_count_build(BoxCount *boxes, const BuildInput *input, ListedLevels listed_levels);
extern void box_count_serde(BoxCount *boxes, const Pieces *pieces, Directory *directory);

/* False unless the search is for a count of overlaps. */
extern bool box_count_search(const BoxCount *boxes, Search *search);

extern const TreeOps box_count_ops;

#endif
