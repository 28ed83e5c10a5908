/*
 * Lets geomq add and adjust paths while a statement is planned.
 */
#ifndef GEOMQ_PLANNER_HOOKS_H
#define GEOMQ_PLANNER_HOOKS_H

/* Installs the planner's hooks and their setting.  Called once, when the library is loaded. */
extern void planner_hooks_init(void);

#endif
