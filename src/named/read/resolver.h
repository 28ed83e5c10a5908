/*
 * Gives the query functions the parts behind a name, if the caller may see them.
 */
#ifndef GEOMQ_RESOLVER_H
#define GEOMQ_RESOLVER_H

#include "index/query/part_set.h"
#include "named/catalog/catalog_cache.h"

/* A NameResolver. */
extern const PartSet *resolve_name(Datum name, void **state, MemoryContext context);

/* Whether the current user could read all that the index holds from its table. */
extern bool may_ask(const NamedIndex *index);

#endif
