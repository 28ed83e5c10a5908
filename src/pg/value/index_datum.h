/*
 * Opens a bytea as an index, however it is stored, without reading all of it.
 */
#ifndef GEOMQ_INDEX_DATUM_H
#define GEOMQ_INDEX_DATUM_H

#include "index/model/index.h"

/* Remembers the last value it opened, so that opening it again costs a comparison. */
typedef struct ValueHandle ValueHandle;

/* The handle, and its hold on the cache, end with the context. */
extern ValueHandle *value_handle_create(MemoryContext context);

/*
 * The index is good until the handle's next use, and only while the Datum is:
 * bytes in memory are read in place, and a TOAST pointer is followed as
 * queries need its blocks, which takes a snapshot that can see it.
 */
extern const GeoIndex *value_open(ValueHandle *handle, Datum datum);

/* Opens a value that is in memory and not compressed.  The index reads through "reader". */
extern const GeoIndex *open_flat_value(Reader *reader, const struct varlena *value);

#endif
