/*
 * Turns the Datums of input rows into a builder's keys.
 */
#ifndef GEOMQ_ITEM_IN_H
#define GEOMQ_ITEM_IN_H

#include "access/tupdesc.h"
#include "index/build/builder.h"

typedef struct ItemColumns
{
	Oid id_type;
	Oid item_type;      /* of each column, if there are two */
	bool is_pair;       /* the item is two columns, lo and hi */
	TupleDesc row_type; /* the fields, if item_type is "record"; without them it is unknown */
	Oid weight_type;    /* InvalidOid without weights */
} ItemColumns;

typedef struct ItemReader ItemReader;

/* Made in the current memory context.  An unsupported type is an error. */
extern ItemReader *item_reader_create(const ItemColumns *columns);

extern const ItemType *item_reader_type(const ItemReader *reader);

/*
 * While the type is ITEM_UNKNOWN, only rows with a NULL item can be added.
 * This takes the type from an item that is not NULL.
 */
extern void item_reader_learn(ItemReader *reader, Datum item);

/*
 * Adds or skips one row.  The values are its id, its item or lo and hi, and
 * its weight if there is one.  Leaves scratch memory in the current context.
 */
extern void item_reader_add(ItemReader *reader, Builder *builder, const NullableDatum *values);

#endif
