/*
 * The names of indexes, and of the extension's own functions.
 */
#ifndef GEOMQ_NAMES_H
#define GEOMQ_NAMES_H

#include "nodes/primnodes.h"

/* Reads a name as regclass does.  Text that is no such name is one identifier as it stands. */
extern RangeVar *name_parse(const text *name);

/* Whether the current user may look up names in a schema, and may put an index there. */
extern bool may_use_schema(Oid schema);
extern bool may_create_in_schema(Oid schema);

/* Quoted as need be, and with its schema if the search path would not find it. */
extern char *name_for_people(Oid relation);

/* Quoted, and always with its schema. */
extern char *name_for_statements(Oid relation);

/* One of the extension's functions that is not overloaded. */
extern Oid extension_function(const char *name);
extern char *extension_function_name(const char *name);

/* One of its base types; InvalidOid if this version of the extension lacks it. */
extern Oid extension_type(const char *name);

#endif
