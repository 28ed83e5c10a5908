/*
 * The fields of a row type, without its dropped columns.
 */
#ifndef GEOMQ_ROW_LAYOUT_H
#define GEOMQ_ROW_LAYOUT_H

#include "pg/types/sql_type.h"

typedef struct RowField
{
	SqlType type;
	int column;

	/* Of the last row read. */
	Datum value;
	bool is_null;
} RowField;

typedef struct RowLayout
{
	uint32 field_count;
	RowField *fields;

	TupleDesc descriptor;
	Datum *values;
	bool *nulls;

	/* ALTER TYPE can change a named type while PL/pgSQL keeps its layout. */
	const TypeCacheEntry *named_type;
	uint64 version;

	/* The rows of one expression have one layout, but for those of a union of records. */
	struct RowLayout *earlier;
} RowLayout;

/* Made in the current memory context. */
extern RowLayout *row_layout_create(TupleDesc descriptor);

/* Takes a row apart.  The result is the same for all rows of one type. */
extern RowLayout *read_row(SqlType *type, Datum value);

#endif
