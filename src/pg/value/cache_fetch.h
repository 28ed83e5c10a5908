/*
 * How an entry gets its bytes.  It starts with the few blocks that opening
 * reads, gains more as queries need them, and is promoted to one flat buffer
 * when that has become the cheaper way.  That buffer is the server's shared
 * copy where there can be one.  Small and compressed values, and those that are
 * shared already, are flat from the start.
 */
#ifndef GEOMQ_CACHE_FETCH_H
#define GEOMQ_CACHE_FETCH_H

#include "pg/value/cache_entries.h"

/* Makes the reader of a new entry work. */
extern void fetch_begin(CacheEntry *entry);

/* Now and then, asks again for a shared copy that was refused. */
extern void fetch_retry_sharing(CacheEntry *entry);

#endif
