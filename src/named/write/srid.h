/*
 * Keeps a geometry of another SRID out of an index when it is written, rather
 * than have it fail whoever merges it later.
 */
#ifndef GEOMQ_SRID_H
#define GEOMQ_SRID_H

#include "named/catalog/catalog_cache.h"

/* False if the index holds no geometry yet. */
extern bool stored_srid(const NamedIndex *index, int32 *srid);

#endif
