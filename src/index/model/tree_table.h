/*
 * Every tree that a value can hold.  The value stores a code, and the table
 * in tree_table.c gives each code its TreeOps, their options and a name.
 */
#ifndef GEOMQ_TREE_TABLE_H
#define GEOMQ_TREE_TABLE_H

#include "core/search/tree_ops.h"

/* Stored: add at the end only. */
typedef enum TreeCode
{
	TREE_NONE,
	TREE_SORTED_VALUES,
	TREE_INTERVALS_AUTO,
	TREE_INTERVALS_SEGMENT_TREE,
	TREE_INTERVALS_INTERVAL_TREE,
	TREE_INTERVALS_PST,
	TREE_POINTS,
	TREE_POINTS_PST,
	TREE_BOX_COUNT,
	TREE_ORTHOGONAL_SEGMENTS,
	TREE_MULTILEVEL_SEGMENT,
	TREE_MULTILEVEL_RANGE,
	TREE_RTREE,
	TREE_RTREE_IF_USEFUL,
	TREE_SLAB_SEGMENT_TREE,
	TREE_SLOPED_INTERVAL_TREE,
	TREE_DUAL_RTREE,
	TREE_MULTILEVEL_COARSE,
	TREE_CODE_COUNT
} TreeCode;

/* Returns the tree's state, or NULL if it would be of no use for these pieces. */
extern void *tree_build(TreeCode code, const BuildInput *input);

/* Also sets the tree's name and operations from its code. */
extern void tree_serde(Tree *tree, const Pieces *pieces, Directory *directory);

#endif
