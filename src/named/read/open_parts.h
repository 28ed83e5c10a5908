/*
 * The index values that one snapshot sees.  Parts are held as they are stored.  Log
 * entries are many and small, so they are merged in memory as they come.
 */
#ifndef GEOMQ_OPEN_PARTS_H
#define GEOMQ_OPEN_PARTS_H

#include "index/query/part_set.h"
#include "named/storage/store.h"

typedef struct OpenParts OpenParts;

/* They last as long as the current memory context. */
extern OpenParts *open_parts_create(void);

extern void open_parts_add(OpenParts *open_parts, const StoredValue *part);
extern void open_parts_add_builder(OpenParts *open_parts, const Builder *builder);
extern void open_parts_add_entries(OpenParts *open_parts, List *entries, Structure structure);

/* Good until the statement ends or something is added. */
extern const PartSet *open_parts_set(OpenParts *open_parts);

/* Lets the cache evict what is stored out of line.  Never fails. */
extern void open_parts_release(OpenParts *open_parts);

#endif
