#include "postgres.h"

#include "access/amapi.h"
#include "commands/vacuum.h"
#include "nodes/pg_list.h"
#include "utils/lsyscache.h"

#include "am/cost.h"
#include "am/count_planner.h"
#include "am/handler.h"
#include "am/scan_query.h"
#include "am/scans.h"
#include "am/writes.h"
#include "pg/runtime/export.h"

static bytea *
read_options(Datum options, bool validate)
{
	if (validate && DatumGetPointer(options) != NULL)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("a geomq index has no storage parameters"),
				errhint("Leave out the WITH clause."));
	return NULL;
}

/* An operator class has no functions: it only names a type that the method knows by itself. */
static bool
validate_class(Oid operator_class)
{
	return can_index_type(get_opclass_input_type(operator_class));
}

SQL_FUNCTION(geomq_handler)
{
	IndexAmRoutine *routine = makeNode(IndexAmRoutine);

	routine->amstrategies = STRATEGY_COUNT;
	routine->amcanorderbyop = true;
	routine->amcanmulticol = true;
	routine->amoptionalkey = true;
	routine->amsearchnulls = true;
	routine->amusemaintenanceworkmem = true;
	routine->amparallelvacuumoptions = VACUUM_OPTION_NO_PARALLEL;
	routine->amoptions = read_options;
	routine->amvalidate = validate_class;
	set_write_callbacks(routine);
	set_scan_callbacks(routine);
	set_cost_callback(routine);
	PG_RETURN_POINTER(routine);
}

bool
uses_geomq_method(Relation index)
{
	return index->rd_rel->relkind == RELKIND_INDEX && index->rd_indam->amoptions == read_options;
}

void
am_init(void)
{
	count_planner_init();
}
