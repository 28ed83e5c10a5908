/*
 * What an SQL type is to geomq, looked up once, and how its Datums are taken
 * apart.  Items and queries both come this way.
 */
#ifndef GEOMQ_SQL_TYPE_H
#define GEOMQ_SQL_TYPE_H

#include "utils/typcache.h"

#include "core/geometry/ewkb.h"
#include "pg/types/key_types.h"

typedef enum SqlKind
{
	SQL_UNSUPPORTED,
	SQL_UNTYPED, /* a literal that nothing gave a type, passed as a C string */
	SQL_SCALAR,  /* a value, a label or a network */
	SQL_RANGE,
	SQL_MULTIRANGE,
	SQL_ROW,
	SQL_POINT,
	SQL_BOX,
	SQL_LSEG,
	SQL_PATH,
	SQL_CIRCLE,
	SQL_GEOMETRY
} SqlKind;

typedef struct SqlType
{
	Oid oid; /* under any domains */
	SqlKind kind;
	const KeyType *key;    /* of a scalar, or of a range's bounds */
	TypeCacheEntry *range; /* of a range, or of a multirange's members */
	bool half_open;        /* int4range, int8range or daterange: always "[a,b)" */
	bool nondeterministic; /* of text: its collation can make different bytes equal */
	FmgrInfo *send;        /* of a geometry */

	/* The fields of the rows read so far, which for "record" only the Datums tell. */
	struct RowLayout *row;
	MemoryContext context;
} SqlType;

/* What it allocates, now or later, is in the current memory context. */
extern SqlType sql_type_lookup(Oid oid);

/* The type of an expression or a column with this collation, which may be InvalidOid. */
extern SqlType sql_type_lookup_collated(Oid oid, Oid collation);

/* Unlike format_type_be's, it does not depend on search_path. */
extern char *sql_type_name(const SqlType *type);

/* PostGIS's geometry; InvalidOid if it is not installed. */
extern Oid geometry_type_oid(void);

/* Text, varchar, char or an untyped literal. */
static inline bool
sql_type_is_text(const SqlType *type)
{
	return type->kind == SQL_UNTYPED || type->key == &key_types[KEY_TEXT] ||
		   type->key == &key_types[KEY_BPCHAR];
}

extern const char *read_text(const SqlType *type, Datum value);
extern void read_range(const SqlType *type, Datum value, Span *span);

/* One span for each member, or one empty span.  Returns how many. */
extern uint32 read_multirange(const SqlType *type, Datum value, Span **spans);

/* An empty geometry of any kind is read as a set of no points. */
extern Geometry read_geometry(const SqlType *type, Datum value);

static inline bool
geometry_is_empty(const Geometry *geometry)
{
	return geometry->kind == GEOMETRY_POINTS && geometry->part_count == 0;
}

#endif
