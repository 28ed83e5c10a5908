/*
 * What happens when the library is loaded.
 */
#include "postgres.h"

#include "fmgr.h"
#include "utils/guc.h"

#include "am/handler.h"
#include "named/ddl/hooks.h"
#include "nodes/aggregate/aggregate.h"
#include "nodes/join/join.h"
#include "nodes/lookup/lookup.h"
#include "nodes/match/planning.h"
#include "pg/runtime/export.h"
#include "pg/value/cache.h"
#include "planner_hooks.h"

PG_MODULE_MAGIC;

#if PG_VERSION_NUM < 160000
extern PGDLLEXPORT void _PG_init(void); /* NOLINT(bugprone-reserved-identifier) */
#endif

void
_PG_init(void)
{
	cache_init();
	planner_hooks_init();
	plan_settings_init();
	join_init();
	lookup_init();
	aggregate_init();
	named_init();
	am_init();
#if PG_VERSION_NUM >= 150000
	MarkGUCPrefixReserved("geomq");
#else
	EmitWarningsOnPlaceholders("geomq");
#endif
}

/* Calling it has loaded the library. */
SQL_FUNCTION(geomq_load)
{
	PG_RETURN_VOID();
}
