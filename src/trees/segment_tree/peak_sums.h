/*
 * The highest sum of weights over any one cell of a region: O(log n), in a
 * little over a byte an interval.
 *
 * The stops of a sweep are put in blocks of 16 slots, under a tournament tree.
 * A node keeps only the position of its winner, whose sum the endpoints give.
 * So sums of any width take no space, and are never sorted.
 */
#ifndef GEOMQ_PEAK_SUMS_H
#define GEOMQ_PEAK_SUMS_H

#include "trees/segment_tree/depth_profile.h"

/* The first format version that has them. */
#define PEAK_SUMS_FORMAT 2

/* Level l has a node for each 2^l blocks, and the levels lie end to end. */
typedef struct PeakSums
{
	uint32_t block_count;
	Column slots; /* 0 for a node without a stop */
	Column started;
} PeakSums;

/* The input must be weighted, and both orders must keep their pieces. */
extern PeakSums *peak_sums_build(const BuildInput *input, const EndpointsInput *sorted);
extern void peak_sums_serde(PeakSums *peaks, Directory *directory);

/* The highest by sum_compare.  Changes the search's region on the axis of the endpoints. */
extern Sum peak_sums_find(const PeakSums *peaks, const DepthProfile *profile,
						  const Endpoints *endpoints, Slice group, Search *search);

#endif
