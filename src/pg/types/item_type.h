/*
 * Which SQL types can be indexed, and the item type that each gives.
 */
#ifndef GEOMQ_ITEM_TYPE_H
#define GEOMQ_ITEM_TYPE_H

#include "pg/types/row_layout.h"

/* Whether sql_type_name gave this name for the field's type when the index was built. */
extern bool field_type_is_named(const ItemType *type, const Field *field, const char *name);

/* All of the rest make an unsupported type an error. */

extern void item_type_set_id(ItemType *type, const SqlType *id);
extern void item_type_set_weight(ItemType *type, const SqlType *weight);

/* An untyped item leaves the form ITEM_UNKNOWN, and so does a row until its fields are set. */
extern void item_type_set_item(ItemType *type, const SqlType *item);
extern void item_type_set_pair(ItemType *type, const SqlType *end);
extern void item_type_set_fields(ItemType *type, const RowLayout *layout);

#endif
