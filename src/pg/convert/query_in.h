/*
 * Turns the Datum of a query into a probe for items of some type.
 *
 * The type of the items may come from any bytes.  Keys may point into the
 * Datum or into the current memory context.  A probe's compound must start as NULL.
 */
#ifndef GEOMQ_QUERY_IN_H
#define GEOMQ_QUERY_IN_H

#include "index/model/literal.h"
#include "pg/types/sql_type.h"

#define NO_FIELD MAX_FIELDS

/* One value, label, range or network.  A label is returned as the low end of the span. */
extern void read_field_query(const ItemType *items, const Field *field, const SqlType *type,
							 Datum value, Span *span);

static inline bool
is_multirange_query(const SqlType *type, Datum value)
{
	return type->kind == SQL_MULTIRANGE ||
		   (sql_type_is_text(type) && literal_is_multirange(read_text(type, value)));
}

/* The same, or a multirange, for a field that is no label. */
extern void read_axis_query(const ItemType *items, const Field *field, const SqlType *type,
							Datum value, Probe *probe);

/*
 * Reads a query on all fields of a row but the omitted one, if any.  False if
 * one of them is NULL.
 */
extern bool read_row_query(const ItemType *items, uint32 omitted, SqlType *type, Datum value,
						   Probe *probe);

/*
 * Makes the spans canonical as the items are, as [1,5) for [1,4], and completes
 * a compound.  The relation must be set.
 */
extern void fit_probe(const ItemType *items, Probe *probe);

extern void refuse_query(const ItemType *items, const SqlType *type, const char *hint)
	__attribute__((noreturn, cold));

#endif
