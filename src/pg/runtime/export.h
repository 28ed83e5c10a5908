/*
 * The library hides its symbols, and before PostgreSQL 16 PG_FUNCTION_INFO_V1
 * exports a function's info record but not the function.
 */
#ifndef GEOMQ_EXPORT_H
#define GEOMQ_EXPORT_H

#include "fmgr.h"

/* Starts the definition of a function that SQL calls. */
#define SQL_FUNCTION(name)                                                                         \
	PG_FUNCTION_INFO_V1(name);                                                                     \
	PGDLLEXPORT Datum name(PG_FUNCTION_ARGS)

#endif
