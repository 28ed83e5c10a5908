/*
 * Turns a builder into a bytea, for the aggregates, named indexes and plan nodes alike.
 */
#ifndef GEOMQ_BUILD_VALUE_H
#define GEOMQ_BUILD_VALUE_H

#include "index/build/builder.h"

/* An unknown name is an error. */
extern Structure structure_from_name(const char *name);
extern const char *structure_name(Structure structure);

/* The builder's value, in the current memory context; no scratch memory is left. */
extern bytea *build_bytea(const Builder *builder);

/* The same as an open index, which lasts as long as the current memory context. */
extern const GeoIndex *build_and_open(const Builder *builder);

#endif
