/*
 * geomq_build, geomq_build_weighted and geomq_build_using.
 *
 * All groups of an aggregate share one item reader, in fn_extra.  A final
 * function gets the aggregate's arguments too, as NULLs, so that it knows the
 * types of a group that had no rows.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "funcapi.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "pg/convert/item_in.h"
#include "pg/functions/build_agg.h"
#include "pg/runtime/compat.h"
#include "pg/runtime/export.h"
#include "pg/value/build_value.h"

typedef enum Aggregate
{
	BUILD,          /* state, id, item or lo and hi */
	BUILD_WEIGHTED, /* state, id, item or lo and hi, weight */
	BUILD_USING     /* state, structure, id, item, perhaps weight */
} Aggregate;

#define ARGUMENT_STRUCTURE 1

typedef struct BuildState
{
	ItemReader *reader;
	Structure structure;
	Builder *builder;     /* NULL while the type of the items is unknown */
	uint64 early_skipped; /* the rows until then */
} BuildState;

MemoryContext
aggregate_context(FunctionCallInfo fcinfo)
{
	MemoryContext context;

	if (!AggCheckCallContext(fcinfo, &context))
		elog(ERROR, "a part of a geomq aggregate was called as a function");
	return context;
}

static inline int
id_argument(Aggregate aggregate)
{
	return aggregate == BUILD_USING ? 2 : 1;
}

/* What the query passes for an argument of this function; NULL in a window. */
static Expr *
argument_expression(FunctionCallInfo fcinfo, int argument)
{
	Aggref *call = AggGetAggref(fcinfo);

	return call ? list_nth_node(TargetEntry, call->args, argument - 1)->expr : NULL;
}

static ItemReader *
create_reader(FunctionCallInfo fcinfo, Aggregate aggregate)
{
	int id = id_argument(aggregate);
	bool has_extra = PG_NARGS() > id + 2 + (aggregate == BUILD_WEIGHTED);
	ItemColumns columns = {.id_type = get_fn_expr_argtype(fcinfo->flinfo, id),
						   .item_type = get_fn_expr_argtype(fcinfo->flinfo, id + 1),
						   .is_pair = has_extra && aggregate != BUILD_USING};
	Expr *item = argument_expression(fcinfo, id + 1);
	MemoryContext caller = MemoryContextSwitchTo(fcinfo->flinfo->fn_mcxt);

	if (aggregate == BUILD_WEIGHTED || (aggregate == BUILD_USING && has_extra))
		columns.weight_type = get_fn_expr_argtype(fcinfo->flinfo, PG_NARGS() - 1);
	if (columns.item_type == RECORDOID && item && IsA(item, RowExpr))
		columns.row_type = get_expr_result_tupdesc((Node *) item, true);

	ItemReader *reader = item_reader_create(&columns);

	MemoryContextSwitchTo(caller);
	return reader;
}

static ItemReader *
shared_reader(FunctionCallInfo fcinfo, Aggregate aggregate)
{
	if (fcinfo->flinfo->fn_extra == NULL)
		fcinfo->flinfo->fn_extra = create_reader(fcinfo, aggregate);
	return fcinfo->flinfo->fn_extra;
}

static Structure
structure_argument(Datum name, bool is_null)
{
	return structure_from_name(is_null ? NULL : TextDatumGetCString(name));
}

static Builder *
create_builder(const BuildState *state)
{
	Builder *builder = builder_create(item_reader_type(state->reader), state->structure);

	for (uint64 row = 0; row < state->early_skipped; row++)
		builder_skip(builder);
	return builder;
}

static pg_noinline BuildState *
create_state(FunctionCallInfo fcinfo, Aggregate aggregate)
{
	BuildState *state = MemoryContextAllocZero(aggregate_context(fcinfo), sizeof *state);

	state->reader = shared_reader(fcinfo, aggregate);
	if (aggregate == BUILD_USING)
		state->structure = structure_argument(PG_GETARG_DATUM(ARGUMENT_STRUCTURE),
											  PG_ARGISNULL(ARGUMENT_STRUCTURE));
	return state;
}

static void
require_same_structure(FunctionCallInfo fcinfo, Structure structure)
{
	const char *expected = structure_name(structure);
	const text *name =
		PG_ARGISNULL(ARGUMENT_STRUCTURE) ? NULL : PG_GETARG_TEXT_PP(ARGUMENT_STRUCTURE);

	if (name == NULL || VARSIZE_ANY_EXHDR(name) != strlen(expected) ||
		memcmp(VARDATA_ANY(name), expected, strlen(expected)) != 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("structure changes from row to row"),
				errhint("Pass the same structure for all rows of an index."));
}

/* False if the row can only be counted, as its type is unknown.  A NULL id is left to fail. */
static pg_noinline bool
start_building(FunctionCallInfo fcinfo, BuildState *state, const NullableDatum *values)
{
	if (item_reader_type(state->reader)->form == ITEM_UNKNOWN && !values[0].isnull)
	{
		if (values[1].isnull)
			return false;
		item_reader_learn(state->reader, values[1].value);
	}

	MemoryContext caller = MemoryContextSwitchTo(aggregate_context(fcinfo));

	state->builder = create_builder(state);
	MemoryContextSwitchTo(caller);
	return true;
}

static inline Datum
add_row(FunctionCallInfo fcinfo, Aggregate aggregate)
{
	BuildState *state =
		PG_ARGISNULL(0) ? create_state(fcinfo, aggregate) : (BuildState *) PG_GETARG_POINTER(0);
	const NullableDatum *values = &fcinfo->args[id_argument(aggregate)];

	if (aggregate == BUILD_USING)
		require_same_structure(fcinfo, state->structure);
	if (likely(state->builder) || start_building(fcinfo, state, values))
		item_reader_add(state->reader, state->builder, values);
	else
		state->early_skipped++;
	PG_RETURN_POINTER(state);
}

static BuildState
state_of_no_rows(FunctionCallInfo fcinfo, Aggregate aggregate)
{
	BuildState state = {.reader = shared_reader(fcinfo, aggregate)};
	Const *name = (Const *) argument_expression(fcinfo, ARGUMENT_STRUCTURE);

	if (aggregate == BUILD_USING && name && IsA(name, Const))
		state.structure = structure_argument(name->constvalue, name->constisnull);
	return state;
}

static Datum
finish(FunctionCallInfo fcinfo, Aggregate aggregate)
{
	BuildState state = PG_ARGISNULL(0) ? state_of_no_rows(fcinfo, aggregate)
									   : *(BuildState *) PG_GETARG_POINTER(0);

	PG_RETURN_BYTEA_P(build_bytea(state.builder ? state.builder : create_builder(&state)));
}

#define AGGREGATE_FUNCTIONS(step, final, aggregate)                                                \
	SQL_FUNCTION(step)                                                                             \
	{                                                                                              \
		return add_row(fcinfo, aggregate);                                                         \
	}                                                                                              \
	SQL_FUNCTION(final)                                                                            \
	{                                                                                              \
		return finish(fcinfo, aggregate);                                                          \
	}

AGGREGATE_FUNCTIONS(geomq_build_step, geomq_build_final, BUILD)
AGGREGATE_FUNCTIONS(geomq_build_weighted_step, geomq_build_weighted_final, BUILD_WEIGHTED)
AGGREGATE_FUNCTIONS(geomq_build_using_step, geomq_build_using_final, BUILD_USING)
