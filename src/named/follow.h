/*
 * Learns of each row as it is written.
 *
 * An AFTER trigger fires when its statement is over, and until then a function
 * or another trigger would find the index behind the table.  Its condition,
 * though, is evaluated at once.  So the condition does the work, and is false.
 */
#ifndef GEOMQ_FOLLOW_H
#define GEOMQ_FOLLOW_H

#include "named/registry.h"

/* The condition for one of the index's internal triggers; NULL if it has none. */
extern Node *follow_condition(const NamedIndex *index, Oid table, int16 type);

#endif
