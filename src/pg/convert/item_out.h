/*
 * Stored rows as text that casts back to their types.
 */
#ifndef GEOMQ_ITEM_OUT_H
#define GEOMQ_ITEM_OUT_H

#include "index/model/row_decode.h"
#include "pg/types/key_types.h"

extern char *id_to_text(const ItemType *type, RowId id);
extern char *item_to_text(const GeoIndex *index, const StoredRow *row);

/* All labels of a row, separated by commas; empty if the type has none. */
extern char *labels_to_text(const ItemType *type, Key label);

/* As a range, and as a multirange. */
extern char *span_to_text(const KeyType *type, Span span);
extern char *spans_to_text(const KeyType *type, const Span *spans, size_t count);

/* From the span that items cover on each axis: a range, a row of them, or a box.  May be NULL. */
extern char *extent_to_text(const ItemType *type, const Span *spans);

#endif
