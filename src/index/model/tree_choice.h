/*
 * Which trees to build for some items, and in which order to store the pieces.
 */
#ifndef GEOMQ_TREE_CHOICE_H
#define GEOMQ_TREE_CHOICE_H

#include "index/model/index.h"
#include "index/model/tree_table.h"

/* The order of the pieces within a label. */
typedef enum Layout
{
	LAYOUT_FIRST_AXIS,
	LAYOUT_SECOND_AXIS,
	LAYOUT_BOTH_AXES, /* by the first axis, then the second */
	LAYOUT_HILBERT,
	LAYOUT_DUAL /* as the dual R-tree needs them */
} Layout;

typedef struct TreeChoice
{
	Layout layout;
	TreeCode codes[MAX_TREES]; /* the unused ones are TREE_NONE */
	uint32_t essential_count;  /* trees after this many are left out if they do not fit */
	bool can_shrink;           /* if the essential ones do not fit, an R-tree alone will do */
} TreeChoice;

/* Fails if the structure holds no items of this type. */
extern void structure_check_type(const ItemType *type, Structure structure);

/* Looks at the cells and segments, in any order.  Fails if the structure does not hold these. */
extern TreeChoice choose_trees(const ItemType *type, Structure structure, const BuildInput *input);

/* Falls back on an R-tree alone; false if this choice may not. */
extern bool tree_choice_shrink(TreeChoice *choice);

/* Whether the index has an R-tree alone. */
extern bool has_smallest_trees(const GeoIndex *index);

/* Sets the index's trees.  False if an essential one passes the size limit. */
extern bool tree_choice_build(const TreeChoice *choice, const BuildInput *input, GeoIndex *index);

#endif
