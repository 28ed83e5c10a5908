/*
 * Stored rows as text that casts back to their types.
 */
#ifndef GEOMQ_ITEM_TEXT_H
#define GEOMQ_ITEM_TEXT_H

#include "index/rows.h"
#include "index/parts.h"

extern char *id_to_text(const ItemType *type, RowId id);
extern char *item_to_text(const GeoIndex *index, const StoredRow *row);

/* All labels of a row, separated by commas; empty if the type has none. */
extern char *labels_to_text(const ItemType *type, Key label);

/* What the index covers: a range for each axis, or a box.  NULL if nothing. */
extern char *extent_to_text(const PartSet *set);

#endif
