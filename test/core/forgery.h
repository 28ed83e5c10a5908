/*
 * What someone who has read the format can do to a value.
 */
#ifndef GEOMQ_TEST_FORGERY_H
#define GEOMQ_TEST_FORGERY_H

#include "model.h"

/* Makes the trailer's value size and checksums agree with the bytes, as far as they can. */
extern void reseal(Bytes value);

#endif
