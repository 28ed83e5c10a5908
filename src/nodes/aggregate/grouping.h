/*
 * What a query's grouped rows are made of.
 */
#ifndef GEOMQ_GROUPING_H
#define GEOMQ_GROUPING_H

#include "nodes/pathnodes.h"

typedef struct Grouping
{
	RelOptInfo *rel;
	PathTarget *columns; /* those grouped by, and those that depend on them */
	List *aggregates;
	List *having;
} Grouping;

#endif
