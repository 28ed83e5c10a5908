/*
 * All that is kept about some pieces on one axis, and the choice among it.
 *
 * The intervals that overlap a window are those over its first cell, and those
 * that start after that but within it.  The latter are one run of the starts,
 * so each structure here only has to stab.
 */
#ifndef GEOMQ_AXIS_INDEX_H
#define GEOMQ_AXIS_INDEX_H

#include "trees/interval_tree/interval_tree.h"
#include "trees/priority_search_tree/pst_intervals.h"
#include "trees/segment_tree/canonical_lists.h"
#include "trees/segment_tree/depth_profile.h"
#include "trees/segment_tree/stabbing_minmax.h"

/* What to build for intervals; one of the first three is needed.  Values take only a timeline. */
enum
{
	AXIS_PST = 1,
	AXIS_INTERVAL_TREE = 2,
	AXIS_SEGMENT_TREE = 4,
	AXIS_INSIDE = 8,  /* the intervals within a window */
	AXIS_TOTALS = 16, /* count, sum and best, without visiting */
	AXIS_TOP = 32,    /* an interval tree, if there are weights to rank by */
	AXIS_DEPTH_PROFILE = 64,
	AXIS_FAST_KEYS = 128
};

typedef struct AxisIndex
{
	Endpoints endpoints;
	bool has_totals;

	/* Any of these may be NULL. */
	IntervalPst *pst;
	PrioritySearchTree *inside_pst;
	IntervalTree *interval_tree;
	CanonicalLists *segment_tree;
	StabbingMinMax *minmax;
	DepthProfile *depths;
} AxisIndex;

extern void axis_index_build(AxisIndex *index, const BuildInput *input, const PieceGroups *groups,
							 uint32_t axis, int features);
extern void axis_index_serde(AxisIndex *index, const Pieces *pieces, uint32_t axis,
							 Directory *directory);

/* Tests the line's axis only.  False if nothing that was built serves the relation. */
extern bool axis_index_search(const AxisIndex *index, Slice group, Search *search);

#endif
