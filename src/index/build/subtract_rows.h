/*
 * Takes the rows that two sets of records have in common out of both.
 */
#ifndef GEOMQ_SUBTRACT_ROWS_H
#define GEOMQ_SUBTRACT_ROWS_H

#include "index/model/records.h"

/* One for one, and the rest keep their order.  Returns how many rows each has lost. */
extern uint32_t records_subtract(Records *a, Records *b);

#endif
