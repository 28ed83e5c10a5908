/*
 * What the build aggregates share with other makers of index values.
 */
#ifndef GEOMQ_BUILD_AGG_H
#define GEOMQ_BUILD_AGG_H

#include "fmgr.h"
#include "index/build/builder.h"

/* An unknown name is an error. */
extern Structure structure_from_name(const char *name);
extern const char *structure_name(Structure structure);

/* The builder's value, in the current memory context; no scratch memory is left. */
extern bytea *build_bytea(const Builder *builder);

/* The same as an open index, which lasts as long as the current memory context. */
extern const GeoIndex *build_and_open(const Builder *builder);

/* The context that an aggregate's state must be in. */
extern MemoryContext aggregate_context(FunctionCallInfo fcinfo);

#endif
