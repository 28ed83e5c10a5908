/*
 * The members and circles of a query, as it is read and once it is complete.
 */
#ifndef GEOMQ_COMPOUND_IN_H
#define GEOMQ_COMPOUND_IN_H

#include "index/model/item.h"

/* The probe's compound, which starts as NULL and is made here on first use. */
extern Compound *compound_of(Probe *probe);

/* Gives the probe a copy of its compound, whose members can then be changed. */
extern void compound_copy(Probe *probe);

/*
 * Makes each axis's members a multirange, and its span their hull.  Moves the
 * relation into the compound, unless the spans say it all.
 */
extern void compound_complete(Probe *probe);

#endif
