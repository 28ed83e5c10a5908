/*
 * Indexes that have a name and follow their table.
 *
 *   definition  what an index is made of, kept in one trigger that pg_dump sees
 *   triggers    the internal triggers that report every write
 *   store       the table that bears the name: parts, a log, and what they rest on
 *   log, fold   appending changes, and merging them into parts
 *   view        the parts and log entries that one snapshot sees
 */
#ifndef GEOMQ_HOOKS_H
#define GEOMQ_HOOKS_H

/* Sets name_resolver and installs the hooks.  Called once, when the library is loaded. */
extern void named_init(void);

#endif
