/*
 * geomq_merge.  The result has the type and the structure of the first index
 * whose type is known.
 */
#include "postgres.h"

#include "pg/functions/build_agg.h"
#include "pg/runtime/export.h"
#include "pg/value/build_value.h"
#include "pg/value/index_datum.h"

typedef struct MergeState
{
	ItemType type;
	Builder *builder;
} MergeState;

static MergeState *
create_state(MemoryContext context, const GeoIndex *index)
{
	MemoryContext caller = MemoryContextSwitchTo(context);
	MergeState *state = palloc(sizeof *state);

	state->type = index->type;
	state->builder = builder_create(&state->type, index->structure);
	MemoryContextSwitchTo(caller);
	return state;
}

SQL_FUNCTION(geomq_merge_step)
{
	MemoryContext context = aggregate_context(fcinfo);
	MergeState *state = PG_ARGISNULL(0) ? NULL : (MergeState *) PG_GETARG_POINTER(0);

	if (PG_ARGISNULL(1))
	{
		fcinfo->isnull = state == NULL;
		PG_RETURN_POINTER(state);
	}
	if (fcinfo->flinfo->fn_extra == NULL)
		fcinfo->flinfo->fn_extra = value_handle_create(fcinfo->flinfo->fn_mcxt);

	const GeoIndex *index = value_open(fcinfo->flinfo->fn_extra, PG_GETARG_DATUM(1));

	if (state == NULL)
		state = create_state(context, index);
	else if (state->type.form == ITEM_UNKNOWN && index->type.form != ITEM_UNKNOWN)
	{
		/* It has no rows, but it counts skipped ones. */
		const GeoIndex *untyped = build_and_open(state->builder);

		state = create_state(context, index);
		builder_add_index(state->builder, untyped);
	}
	builder_add_index(state->builder, index);
	PG_RETURN_POINTER(state);
}

SQL_FUNCTION(geomq_merge_final)
{
	static const ItemType unknown = {.form = ITEM_UNKNOWN, .name = "unknown"};

	if (PG_ARGISNULL(0))
		PG_RETURN_BYTEA_P(build_bytea(builder_create(&unknown, STRUCTURE_AUTO)));
	PG_RETURN_BYTEA_P(build_bytea(((MergeState *) PG_GETARG_POINTER(0))->builder));
}
