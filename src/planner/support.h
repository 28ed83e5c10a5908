/*
 * The planner support function of every query function.  It estimates a call's
 * rows and cost, and rewrites its arguments for postgres_fdw and volatility.
 */
#ifndef GEOMQ_SUPPORT_H
#define GEOMQ_SUPPORT_H

typedef enum QueryFunction
{
	FUNCTION_FOREIGN, /* not one of geomq's */
	FUNCTION_STAB,
	FUNCTION_WINDOW,
	FUNCTION_WINDOW_UUID,
	FUNCTION_TOP, /* or any other that returns k rows */
	FUNCTION_ITEMS,
	FUNCTION_OTHER
} QueryFunction;

/* Good only for a function whose call the planner has already simplified. */
extern QueryFunction classify_function(Oid function);

#endif
