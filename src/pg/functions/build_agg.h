/*
 * What the build aggregates share with geomq_merge.
 */
#ifndef GEOMQ_BUILD_AGG_H
#define GEOMQ_BUILD_AGG_H

#include "fmgr.h"

/* The context that an aggregate's state must be in. */
extern MemoryContext aggregate_context(FunctionCallInfo fcinfo);

#endif
