/*
 * Keeps a call that is given text from passing for IMMUTABLE.
 *
 * Text is read under the session's TimeZone and DateStyle, so such a call must
 * not be shipped by postgres_fdw or used in an index expression.  That goes for
 * text in a row and for a timeline's label too: only the index knows whether
 * the field is a label or a timestamp.
 *
 * A STABLE overload for text cannot say so.  It would miss rows, and as
 * PostGIS's geometry casts to text implicitly, every call with a geometry would
 * be ambiguous.  So one function takes all queries, and the planner makes text
 *
 *     CASE WHEN CURRENT_TIMESTAMP IS NOT NULL THEN query END
 *
 * which is STABLE and, unlike a function, takes no privilege.
 *
 * A call whose index is a literal too is folded before that.  Its text is then
 * read once for each plan, much as a literal timestamptz is.
 */
#ifndef GEOMQ_STABLE_MARKER_H
#define GEOMQ_STABLE_MARKER_H

#include "nodes/primnodes.h"

/* The query so marked if it may hold text and has no mark yet; otherwise the query itself. */
extern Node *mark_text_query(Node *query);

/* The query without its mark, if it has one. */
extern Node *unmarked_query(Node *query);

#endif
