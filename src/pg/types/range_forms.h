/*
 * The form that a user-defined range type gives its ranges.
 *
 * Such a type may have a canonical function, or a domain that rounds its
 * bounds.  A query that has no range type must take the same form as the items.
 * An index keeps only the name of their type, without its schema, since OIDs do
 * not survive a dump.  So every range type that the name may stand for is
 * asked, and it is an error if they differ.
 *
 * Anyone can make a type of any name.  Its domain's checks are therefore never
 * run; a canonical function takes a superuser.
 */
#ifndef GEOMQ_RANGE_FORMS_H
#define GEOMQ_RANGE_FORMS_H

#include "pg/types/key_types.h"

/* Both leave the span alone unless the field holds ranges or multiranges of such a type. */

/* As the type's input function does: rounds the bounds, and makes the range canonical. */
extern void span_as_range_text(const ItemType *items, const Field *field, Span *span);

/* Makes [v,v] canonical, if the type can hold v. */
extern void span_as_range_of_value(const ItemType *items, const Field *field, Span *span);

#endif
