/*
 * Which trees hold which items.  A structure is one entry in tree_choice.c's table.
 */
#ifndef GEOMQ_TREE_CHOICE_H
#define GEOMQ_TREE_CHOICE_H

#include "index/model/index.h"

/* The order of the pieces within a label. */
typedef enum Layout
{
	LAYOUT_FIRST_AXIS,
	LAYOUT_SECOND_AXIS,
	LAYOUT_TRACKS, /* by the first axis, then the second */
	LAYOUT_HILBERT,
	LAYOUT_DUAL /* as the dual tree needs them */
} Layout;

typedef struct Plan
{
	Layout layout;
	uint32_t codes[MAX_TREES]; /* the unused ones are 0 */
	uint32_t essential;        /* trees after this many are left out if they do not fit */
	bool can_shrink;
} Plan;

/* Fails if the structure holds no items of this type. */
extern void plan_check_type(const ItemType *type, Structure structure);

/* Looks at the cells and segments, in any order.  Fails if the structure does not hold these. */
extern Plan plan_choose(const ItemType *type, Structure structure, const Draft *draft);

/* Makes it the smallest plan there is; false if it has no smaller one. */
extern bool plan_shrink(Plan *plan);

/* Whether the index has the trees of that plan. */
extern bool plan_is_smallest(const GeoIndex *index);

/* Sets the index's trees.  False if an essential one passes the size limit. */
extern bool plan_build(const Plan *plan, const Draft *draft, GeoIndex *index);

extern void tree_transfer(Tree *tree, const Pieces *pieces, Directory *directory);

#endif
