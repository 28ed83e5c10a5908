/*
 * A value is sound if its rows build it again, byte for byte.  That checks
 * every invariant of every tree with no second description of any of them.
 */
#ifndef GEOMQ_VERIFY_H
#define GEOMQ_VERIFY_H

#include "index/model/index.h"

/* Fails with FAILURE_DAMAGED unless the value is sound.  Costs as much as a build. */
extern void index_verify(const GeoIndex *index);

#endif
