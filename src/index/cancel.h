/*
 * Takes the rows that two sets of records have in common out of both.
 */
#ifndef GEOMQ_CANCEL_H
#define GEOMQ_CANCEL_H

#include "index/records.h"

/* One for one, and the rest keep their order.  Returns how many rows each has lost. */
extern uint32_t records_cancel(Records *a, Records *b);

#endif
