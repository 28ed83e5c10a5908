/*
 * Keeps a call with a text query from passing for IMMUTABLE.
 *
 * Text is read under the session's TimeZone and DateStyle, so such a call must
 * not be shipped by postgres_fdw or used in an index expression.  A STABLE
 * overload for text cannot say so: PostGIS's geometry casts to text implicitly,
 * which would make every call with a geometry ambiguous.  So one function takes
 * all queries, and the planner has text pass through a STABLE identity function.
 *
 * A call whose index is a literal too is folded before that.  Its text is then
 * read once for each plan, much as a literal timestamptz is.
 */
#ifndef GEOMQ_STABLE_MARKER_H
#define GEOMQ_STABLE_MARKER_H

#include "nodes/primnodes.h"

/* The call's arguments with the query so marked, or the same list if it needs no mark. */
extern List *mark_text_query(const FuncExpr *call);

/* The query of a call, without its mark if it has one. */
extern Node *unmarked_query(const FuncExpr *call);

#endif
