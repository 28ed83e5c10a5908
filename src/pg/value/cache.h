/*
 * The cache of index values that are stored out of line.  README.md says how
 * backends share them.
 */
#ifndef GEOMQ_CACHE_H
#define GEOMQ_CACHE_H

#include "index/model/index.h"
#include "pg/value/toast.h"

typedef struct CacheEntry CacheEntry;

/* Defines the settings.  Called once, when the library is loaded. */
extern void cache_init(void);

/*
 * The index that a TOAST pointer leads to.  "*pin" is NULL or what an earlier
 * call left there; the index is good until it is used again or released.
 * A caller that is sure which value it points to spares a look-up by giving
 * that value's origin; any other passes NULL.
 */
extern const GeoIndex *cache_open(CacheEntry **pin, const ToastPointer *pointer,
								  const ToastOrigin *known);

/* Sets "*pin" to NULL.  Never fails, so it may run during an abort. */
extern void cache_release(CacheEntry **pin);

#endif
