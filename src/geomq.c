/*
 * What happens when the library is loaded.
 */
#include "postgres.h"

#include "fmgr.h"
#include "utils/guc.h"

#include "named/ddl/hooks.h"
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
	named_init();
#if PG_VERSION_NUM >= 150000
	MarkGUCPrefixReserved("geomq");
#else
	EmitWarningsOnPlaceholders("geomq");
#endif
}
