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
#include "trees/segment_tree/depth_profile.h"
#include "trees/segment_tree/segment_tree.h"
#include "trees/segment_tree/stabbing_minmax.h"

/* What to build for intervals; one of the first three is needed.  Values take only a timeline. */
enum
{
	LINE_REACH = 1,
	LINE_INTERVAL_TREE = 2,
	LINE_SEGMENT_TREE = 4,
	LINE_INSIDE = 8,  /* the intervals within a window */
	LINE_TOTALS = 16, /* count, sum and best, without visiting */
	LINE_TOP = 32,    /* an interval tree, if there are weights to rank by */
	LINE_TIMELINE = 64,
	LINE_FAST_KEYS = 128
};

typedef struct CanonicalLists
{
	SegmentTree tree;
	PieceList subsets;
} CanonicalLists;

typedef struct Line
{
	Endpoints endpoints;
	bool has_totals;

	/* Any of these may be NULL. */
	Reach *reach;
	PrioritySearchTree *inside;
	IntervalTree *intervals;
	CanonicalLists *segments;
	BestTable *best;
	Timeline *timeline;
} Line;

extern void line_build(Line *line, const Draft *draft, const Members *members, uint32_t axis,
					   int features);
extern void line_transfer(Line *line, const Pieces *pieces, uint32_t axis, Directory *directory);

/* Tests the line's axis only.  False if nothing that was built serves the relation. */
extern bool line_search(const Line *line, Slice group, Search *search);

#endif
