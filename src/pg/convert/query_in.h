/*
 * Turns the Datum of a query into a probe for items of some type.
 *
 * The type of the items may come from any bytes.  Keys may point into the
 * Datum or into the current memory context.
 */
#ifndef GEOMQ_QUERY_IN_H
#define GEOMQ_QUERY_IN_H

#include "pg/types/sql_type.h"

#define NO_FIELD MAX_FIELDS

/* One value, label, range or network.  A label is returned as the low end of the span. */
extern void read_field_query(const ItemType *items, const Field *field, const SqlType *type,
							 Datum value, Span *span);

/*
 * Reads a query on all fields of a row but the omitted one, if any.  False if
 * one of them is NULL.
 */
extern bool read_row_query(const ItemType *items, uint32 omitted, SqlType *type, Datum value,
						   Probe *probe);

/* Makes the spans canonical as the items are, as [1,5) for [1,4].  The relation must be set. */
extern void fit_probe(const ItemType *items, Probe *probe);

extern void refuse_query(const ItemType *items, const SqlType *type, const char *hint)
	__attribute__((noreturn, cold));

#endif
