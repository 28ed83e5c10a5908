/*
 * An interval as a decimal key: its length in seconds, where a month is 30 days.
 * That is how PostgreSQL orders intervals, and takes more than 64 bits.
 */
#ifndef GEOMQ_INTERVAL_KEY_H
#define GEOMQ_INTERVAL_KEY_H

#include "core/keys/decimal.h"

extern Key key_from_interval(Datum value);

/* An equal interval: in hours if under a month, and else in days.  False if there is none. */
extern bool key_to_interval(Key key, Datum *value);

#endif
