/*
 * Returns rows of several columns.  result_table_create and result_row are for
 * functions that have called call_parts.
 *
 * A set of them goes into a tuplestore, which the executor would make anyway
 * for a function in FROM, and which spills to disk when it is large.
 */
#ifndef GEOMQ_RESULT_TABLE_H
#define GEOMQ_RESULT_TABLE_H

#include "nodes/execnodes.h"

#include "core/keys/key.h"

#define MAX_RESULT_COLUMNS 11

typedef struct ResultTable
{
	TupleDesc columns;
	Tuplestorestate *rows;
} ResultTable;

#define PRESENT(datum) ((NullableDatum){.value = (datum)})
#define ABSENT ((NullableDatum){.isnull = true})

extern ReturnSetInfo *require_set_context(FunctionCallInfo fcinfo, SetFunctionReturnMode mode);

/* What the function then returns is ignored. */
extern ResultTable result_table_create(FunctionCallInfo fcinfo);
extern void result_table_add(const ResultTable *table, const NullableDatum *row);

/* For a function that returns one row. */
extern Datum result_row(FunctionCallInfo fcinfo, const NullableDatum *row);

/* These give ABSENT for NULL and for NULL_WEIGHT. */
extern NullableDatum text_column(const char *text);
extern NullableDatum weight_column(Key weight, uint32 scale);

#endif
