/*
 * Turns a table's rows into a builder's, by an index's expressions.
 *
 * The expressions run as the table's owner, whoever asks.
 */
#ifndef GEOMQ_ROW_EVAL_H
#define GEOMQ_ROW_EVAL_H

#include "nodes/execnodes.h"

#include "named/catalog/catalog_cache.h"
#include "index/build/builder.h"

typedef struct RowReader
{
	struct Recipe *recipe;
	MemoryContext scratch; /* for adding one row */

	/* Unused if every value is a plain column. */
	ExprContext *context;
	ExprState *states[MAX_VALUES];

	bool is_in_scope; /* the caller has entered the owner's, once for all rows */
	bool has_srid;    /* that a geometry must have to be logged as added */
	int32 srid;

	/* Of the row evaluated last, in the order of the definition's. */
	NullableDatum values[MAX_VALUES];
} RowReader;

/* As for other indexes, this is asked when one is made, and not of each write. */
extern void require_immutable(NamedIndex *index);

/* Made in the current memory context, for this transaction.  Refuses what cannot be indexed. */
extern RowReader *row_reader_create(NamedIndex *index);

/* The columns come in the order of the index's. */
extern void row_reader_evaluate(RowReader *reader, const NullableDatum *columns);

/* These last until the transaction ends. */
extern TupleDesc row_reader_columns(const RowReader *reader);
extern const ItemType *row_reader_type(const RowReader *reader);

/* The values stay good until the next row is evaluated. */
extern void row_reader_add(RowReader *reader, Builder *builder);

#endif
