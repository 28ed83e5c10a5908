/*
 * The callbacks of index scans and bitmap scans.
 */
#ifndef GEOMQ_AM_SCANS_H
#define GEOMQ_AM_SCANS_H

#include "access/amapi.h"

extern void set_scan_callbacks(IndexAmRoutine *routine);

#endif
