/*
 * What the planner is told about a scan.
 */
#ifndef GEOMQ_AM_COST_H
#define GEOMQ_AM_COST_H

#include "access/amapi.h"
#include "nodes/pathnodes.h"

/* A condition as the executor would make a scan key of it, but for the argument. */
typedef struct KeyTemplate
{
	ScanKeyData key;
	Expr *argument; /* NULL for a test of NULL */
} KeyTemplate;

/* NIL, with "is_complete" cleared, if a condition is no single key, as = ANY is not. */
extern List *key_templates(const IndexPath *path, bool *is_complete);

extern bool is_geomq_index(const IndexOptInfo *index);
extern void set_cost_callback(IndexAmRoutine *routine);

#endif
