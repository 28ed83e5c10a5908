/*
 * Splits range, multirange and row literals into their parts, as PostgreSQL's input
 * functions do.  Those need an SQL type, and an index knows only its keys.
 *
 * The parts are newly allocated, without their quotes.  A malformed literal
 * fails with FAILURE_BAD_LITERAL.
 */
#ifndef GEOMQ_LITERAL_H
#define GEOMQ_LITERAL_H

#include "index/model/item.h"

typedef struct LiteralEnd
{
	EndKind kind;
	const char *text; /* of an open or a closed end */
} LiteralEnd;

typedef struct RangeLiteral
{
	LiteralEnd lo;
	LiteralEnd hi;
} RangeLiteral;

/* Whether the text starts as a range does, and as no single value can. */
extern bool literal_is_range(const char *text);

extern RangeLiteral literal_split_range(const char *text);

extern bool literal_is_multirange(const char *text);

/* Returns the number of members, of which there may be none. */
extern size_t literal_split_multirange(const char *text, RangeLiteral **members);

/* Returns the number of fields, of which the first MAX_FIELDS are kept.  A missing one is NULL. */
extern size_t literal_split_row(const char *text, const char *fields[MAX_FIELDS]);

#endif
