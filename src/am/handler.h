/*
 * The index access method "geomq".  README.md says how it works.
 */
#ifndef GEOMQ_AM_HANDLER_H
#define GEOMQ_AM_HANDLER_H

#include "utils/rel.h"

extern void am_init(void);

/* Of an open index.  False for a partitioned one, which has no pages. */
extern bool uses_geomq_method(Relation index);

#endif
