/*
 * Learns of each row as it is written.
 *
 * An AFTER trigger fires when its statement is over, and until then a function
 * or another trigger would find the index behind the table.  Its condition,
 * though, is evaluated at once.  So the condition does the work, and is false.
 */
#ifndef GEOMQ_ROW_TRIGGER_H
#define GEOMQ_ROW_TRIGGER_H

#include "named/catalog/catalog_cache.h"

/* The condition for one of the index's internal triggers; NULL if it has none. */
extern Node *follow_condition(const NamedIndex *index, Oid table, int16 type);

#endif
