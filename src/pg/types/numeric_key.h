/*
 * SQL numbers as decimal keys, and back.
 */
#ifndef GEOMQ_NUMERIC_KEY_H
#define GEOMQ_NUMERIC_KEY_H

#include "core/keys/decimal.h"

/* Also tells how many decimal places the value shows. */
extern Key key_from_numeric(Datum value, uint32 *scale);

/* The shortest decimal that reads back as the same double. */
extern Key decimal_from_double(double value);

/* With at least this many decimal places.  Both key and scale may come from any bytes. */
extern Datum key_to_numeric(Key key, uint32 scale);

#endif
