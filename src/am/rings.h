/*
 * An index scan in the order of "column <-> point".
 *
 * Each ring is a search of its own for the entries from the last ring's outer radius
 * up to a new one.  Then come those with no finite distance, and those with none.
 */
#ifndef GEOMQ_AM_RINGS_H
#define GEOMQ_AM_RINGS_H

#include "access/genam.h"

typedef struct Rings Rings;

extern Rings *rings_create(void);
extern void rings_start(Rings *rings, IndexScanDesc scan);

/* As amgettuple. */
extern bool rings_next(Rings *rings, IndexScanDesc scan);
extern void rings_free(Rings *rings);

#endif
