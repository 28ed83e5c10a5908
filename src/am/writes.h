/*
 * The callbacks that change an index: building, inserting and vacuuming.
 */
#ifndef GEOMQ_AM_WRITES_H
#define GEOMQ_AM_WRITES_H

#include "access/amapi.h"

extern void set_write_callbacks(IndexAmRoutine *routine);

#endif
