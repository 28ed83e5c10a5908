/*
 * What a connection keeps of an index between searches.
 */
#ifndef GEOMQ_AM_PART_CACHE_H
#define GEOMQ_AM_PART_CACHE_H

#include "am/parts.h"

/* A copy, as the relation's cache may be dropped whenever a lock is taken. */
extern IndexColumns cached_columns(Relation index);
extern void forget_cache(Relation index);

/* The view's list, and the value of a part in it.  They last until a lock or a view is taken. */
extern const List *cached_parts(const IndexView *view);
extern const GeoIndex *cached_value(const IndexView *view, int number);

#endif
