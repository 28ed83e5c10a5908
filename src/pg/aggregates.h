/*
 * What the build aggregates share with other makers of index values.
 */
#ifndef GEOMQ_AGGREGATES_H
#define GEOMQ_AGGREGATES_H

#include "index/builder.h"

/* An unknown name is an error. */
extern Structure structure_from_name(const char *name);

/* The builder's value, in the current memory context; no scratch memory is left. */
extern bytea *build_bytea(const Builder *builder);

#endif
