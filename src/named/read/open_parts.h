/*
 * The index values behind a view.  Parts are held as they are stored.  Log
 * entries are many and small, so they are merged in memory as they come.
 */
#ifndef GEOMQ_OPEN_PARTS_H
#define GEOMQ_OPEN_PARTS_H

#include "index/query/part_set.h"
#include "named/storage/store.h"

typedef struct Holdings Holdings;

/* They last as long as the current memory context. */
extern Holdings *holdings_create(void);

extern void holdings_add_part(Holdings *holdings, const StoredValue *part);
extern void holdings_add_builder(Holdings *holdings, const Builder *builder);
extern void holdings_add_entries(Holdings *holdings, List *entries, Structure structure);

/* Good until the statement ends or something is added. */
extern const PartSet *holdings_open(Holdings *holdings);

/* Lets the cache evict what is stored out of line.  Never fails. */
extern void holdings_release(Holdings *holdings);

#endif
