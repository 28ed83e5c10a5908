/*
 * A stored row as bytes, for the length of a sort.
 */
#ifndef GEOMQ_PACKED_ROW_H
#define GEOMQ_PACKED_ROW_H

#include "lib/stringinfo.h"

#include "index/build/builder.h"
#include "index/model/row_decode.h"

/* The result is in the buffer. */
extern const bytea *pack_row(StringInfo buffer, const ItemType *type, const StoredRow *row);

extern void unpack_row(Builder *builder, const ItemType *type, const bytea *packed);

#endif
