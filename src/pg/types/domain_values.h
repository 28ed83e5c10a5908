/*
 * What the domain under a range type lets a bound be.
 */
#ifndef GEOMQ_DOMAIN_VALUES_H
#define GEOMQ_DOMAIN_VALUES_H

#include "pg/types/key_types.h"

typedef enum DomainPlace
{
	PLACE_INSIDE,
	PLACE_BELOW,  /* neither the value nor any lesser one is in the domain */
	PLACE_ABOVE,  /* neither it nor any greater one */
	PLACE_OUTSIDE /* it is not, and no more is known */
} DomainPlace;

typedef struct Domain Domain;

/* Made in the current memory context.  NULL if the type is no domain. */
extern Domain *domain_lookup(Oid type, const KeyType *base);

/* Gives a value that is inside the domain's decimal places. */
extern DomainPlace domain_place(Domain *domain, Datum *value);

/* Rounds as a cast to numeric(p, s) or timestamp(p) does.  A typmod of -1 changes nothing. */
extern Datum round_to_typmod(const KeyType *type, int32 typmod, Datum value);

#endif
