/*
 * Reads the expressions that a user gives as text, by the rules of CREATE INDEX.
 */
#ifndef GEOMQ_EXPRESSIONS_H
#define GEOMQ_EXPRESSIONS_H

#include "utils/relcache.h"

#include "named/catalog/definition.h"

/* Sets the definition's values.  "id" and "weight" may be NULL. */
extern void parse_values(Definition *definition, Relation source, const char *item, const char *id,
						 const char *weight);

#endif
