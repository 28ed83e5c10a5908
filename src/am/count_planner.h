/*
 * Offers the planner the nodes of count_exec.h.  Opening a table's geomq index
 * loads the library, in time for the hooks that this uses.
 */
#ifndef GEOMQ_AM_COUNT_PLANNER_H
#define GEOMQ_AM_COUNT_PLANNER_H

extern void count_planner_init(void);

#endif
