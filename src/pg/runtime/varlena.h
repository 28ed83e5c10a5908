/*
 * VARDATA, VARSIZE and their kin, which left postgres.h in version 16.
 */
#ifndef GEOMQ_VARLENA_H
#define GEOMQ_VARLENA_H

#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

#endif
