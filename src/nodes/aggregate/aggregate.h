/*
 * Has the trees compute a query's aggregates, where all its rows come from a
 * geomq join or a geomq lookup.
 */
#ifndef GEOMQ_AGGREGATE_H
#define GEOMQ_AGGREGATE_H

/* Installs the planner's hook, and makes the node "geomq aggregate" known to parallel workers. */
extern void aggregate_init(void);

#endif
