/*
 * Creates an index's internal triggers, and ties its objects together so that
 * they are dropped together.  None of this is dumped: a restore makes it anew.
 */
#ifndef GEOMQ_TRIGGER_INSTALL_H
#define GEOMQ_TRIGGER_INSTALL_H

#include "named/catalog/catalog_cache.h"

/* Leaves alone what is already right. */
extern NamedIndex *install_triggers(NamedIndex *index);
extern void install_table_triggers(const NamedIndex *index, const IndexTable *table);

#endif
