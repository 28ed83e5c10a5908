/*
 * What an index is made of.  It is kept as the condition of a trigger on the
 * source table, which never fires:
 *
 *   WHEN (false AND geomq_definition(store, NULL, structure, weighted, id, item..., weight))
 *
 * So PostgreSQL itself follows renames, guards the columns and functions, copies
 * the trigger to partitions, and restores it after the data.  Dumps hold this
 * form: it must stay readable.  Those of release 1.0 have the store's B-tree in
 * place of the NULL, or a number that was once its OID.
 */
#ifndef GEOMQ_DEFINITION_H
#define GEOMQ_DEFINITION_H

#include "access/tupdesc.h"
#include "nodes/primnodes.h"

#define MAX_VALUES 4

typedef struct Definition
{
	Oid store;
	Oid key; /* what release 1.0 named as the store's B-tree; else invalid */
	char *structure;
	bool weighted;
	List *values; /* expressions: the id, the item or lo and hi, then any weight */
} Definition;

/* False if the condition, which must come from pg_trigger, is of another form. */
extern bool definition_read(const char *condition, Definition *definition);

/* Creates the trigger. */
extern void definition_write(const Definition *definition, Oid source);

/* A condition that definition_read accepts, with NULL for its key. */
extern char *definition_without_key(const char *condition);

/* Values of a definition, as a user would write them. */
extern char *definition_text(void *values, Oid source);

/* The call of geomq_create_index that makes such an index, for a hint. */
extern char *definition_as_call(const Definition *definition, const char *name, Oid source);

/* A Var for each column that the values use, in the order of first use. */
extern List *definition_columns(const Definition *definition);

/* Fails unless the triggers can pass those columns on. */
extern void definition_check_columns(const Definition *definition);

/* The fields of an expression of type "record"; NULL for any other, or if they are unknown. */
extern TupleDesc anonymous_row_fields(Node *expression);

static inline List *
definition_item(const Definition *definition)
{
	return list_truncate(list_copy_tail(definition->values, 1),
						 list_length(definition->values) - 1 - definition->weighted);
}

#endif
