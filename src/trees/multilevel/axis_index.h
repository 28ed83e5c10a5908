/*
 * The structures over the intervals on one axis, and the choice among them.
 *
 * The intervals that overlap a window are those over its first cell, and those
 * that start after that but within it.  The latter are one run of the sorted
 * starts, so each structure only has to stab: O(log n + k).
 *
 * The sorted endpoints are always there, and on an axis of points they answer
 * alone.  The flags add to them; tree_table.c has the combinations in use.
 */
#ifndef GEOMQ_AXIS_INDEX_H
#define GEOMQ_AXIS_INDEX_H

#include "trees/interval_tree/interval_tree.h"
#include "trees/priority_search_tree/pst_intervals.h"
#include "trees/segment_tree/canonical_lists.h"
#include "trees/segment_tree/peak_sums.h"
#include "trees/segment_tree/stabbing_minmax.h"

/* Intervals need one of the first three.  Points ignore all but AXIS_DEPTH_PROFILE. */
enum
{
	AXIS_PST = 1,
	AXIS_INTERVAL_TREE = 2,
	AXIS_SEGMENT_TREE = 4,
	AXIS_INSIDE = 8,
	AXIS_TOTALS = 16, /* count, sum and best, without visiting the matches */
	AXIS_TOP = 32,    /* AXIS_INTERVAL_TREE if there are weights: its runs suit top-k */
	AXIS_DEPTH_PROFILE = 64,
	AXIS_FAST_KEYS = 128 /* the sorted ends are unpacked, for vector comparisons */
};

typedef struct AxisIndex
{
	Endpoints endpoints;
	bool has_totals; /* AXIS_TOTALS: counts and sums come from the endpoints */

	/* Each is NULL without its flag. */
	IntervalPst *pst;               /* AXIS_PST: stabs, and "contains" */
	PrioritySearchTree *inside_pst; /* AXIS_INSIDE: "within" */
	IntervalTree *interval_tree;    /* AXIS_INTERVAL_TREE: stabs */
	CanonicalLists *segment_tree;   /* AXIS_SEGMENT_TREE: stabs */
	StabbingMinMax *minmax;         /* AXIS_TOTALS, with weights: the best over a cell */
	DepthProfile *depths;           /* AXIS_DEPTH_PROFILE: peaks and changes of depth */
	PeakSums *peak_sums;            /* the same, with weights: the highest sum */
} AxisIndex;

extern void axis_index_build(AxisIndex *index, const BuildInput *input, const PieceGroups *groups,
							 uint32_t axis, int features);
extern void axis_index_serde(AxisIndex *index, const Pieces *pieces, uint32_t axis,
							 Directory *directory);

/* Tests its own axis only.  False if nothing that was built serves the relation. */
extern bool axis_index_search(const AxisIndex *index, Slice group, Search *search);

#endif
