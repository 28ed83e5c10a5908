/*
 * Equalities between the two sides.  Together they make a row's label, which
 * picks the group that a search goes through.
 */
#ifndef GEOMQ_LABELS_H
#define GEOMQ_LABELS_H

#include "nodes/conditions/dimension.h"

typedef struct Label
{
	Expr *values[SIDE_COUNT];

	/* Equal values, and no others, have equal keys.  If these are NULL, hashes stand in. */
	Key (*encode[SIDE_COUNT])(Datum value);
	Oid hash_functions[SIDE_COUNT];
	Oid collation;
} Label;

/* NULL unless the clause is such an equality, on a type that has keys or hashes. */
extern Label *label_of_clause(const SideTest *test, Expr *clause);

static inline bool
label_is_exact(const Label *label)
{
	return label->encode[BUILD_SIDE] != NULL;
}

#endif
