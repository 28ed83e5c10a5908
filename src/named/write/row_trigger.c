#include "postgres.h"

#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"

#include "named/write/truncate_state.h"
#include "named/util/names.h"
#include "named/write/change_log.h"
#include "named/write/row_trigger.h"
#include "named/write/srid.h"
#include "pg/runtime/export.h"

/* The old row's columns come next, then the new row's. */
enum
{
	ARGUMENT_SEAL,
	ARGUMENT_STORE,
	ARGUMENT_COLUMNS
};

/* What a call that came from SQL cannot have: a modifier on the type "internal". */
typedef enum Seal
{
	SEAL_INSERT,
	SEAL_UPDATE,
	SEAL_DELETE,
	SEAL_COUNT
} Seal;

typedef struct Follower
{
	Seal seal;
	Oid store;
	TupleDesc columns;
	RowReader *reader;
	bool has_srid;
} Follower;

static List *
append_columns(List *arguments, const NamedIndex *index, Oid table, int row)
{
	ListCell *cell;

	foreach (cell, index->columns)
	{
		const Var *column = lfirst(cell);

		arguments =
			lappend(arguments, makeVar(row, column_in_table(index, column, table), column->vartype,
									   column->vartypmod, column->varcollid, 0));
	}
	return arguments;
}

Node *
follow_condition(const NamedIndex *index, Oid table, int16 type)
{
	if (type != ON_INSERT && type != ON_UPDATE && type != ON_DELETE)
		return NULL;

	Seal seal = type == ON_INSERT ? SEAL_INSERT : type == ON_UPDATE ? SEAL_UPDATE : SEAL_DELETE;
	List *arguments = list_make2(makeNullConst(INTERNALOID, seal, InvalidOid),
								 makeConst(OIDOID, -1, InvalidOid, sizeof(Oid),
										   ObjectIdGetDatum(index->store), false, true));

	if (seal != SEAL_INSERT)
		arguments = append_columns(arguments, index, table, PRS2_OLD_VARNO);
	if (seal != SEAL_DELETE)
		arguments = append_columns(arguments, index, table, PRS2_NEW_VARNO);
	return (Node *) makeFuncExpr(extension_function("geomq_follow"), BOOLOID, arguments, InvalidOid,
								 InvalidOid, COERCE_EXPLICIT_CALL);
}

static Seal
read_seal(const FuncExpr *call)
{
	const Const *seal = call && IsA(call, FuncExpr) ? linitial(call->args) : NULL;

	if (seal == NULL || !IsA(seal, Const) || seal->consttype != INTERNALOID ||
		seal->consttypmod < 0 || seal->consttypmod >= SEAL_COUNT)
		ereport(ERROR, (errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
						errmsg("geomq_follow can be called only by a named index's own triggers")));
	return (Seal) seal->consttypmod;
}

static bool
passes_columns(const FuncExpr *call, Seal seal, List *columns)
{
	int count = list_length(columns);

	if (list_length(call->args) != ARGUMENT_COLUMNS + count * (seal == SEAL_UPDATE ? 2 : 1))
		return false;
	for (int i = ARGUMENT_COLUMNS; i < list_length(call->args); i++)
		if (exprType(list_nth(call->args, i)) !=
			exprType(list_nth(columns, (i - ARGUMENT_COLUMNS) % count)))
			return false;
	return true;
}

static Follower *
create_follower(FunctionCallInfo fcinfo)
{
	const FuncExpr *call = (const FuncExpr *) fcinfo->flinfo->fn_expr;
	Seal seal = read_seal(call);
	NamedIndex *index = named_index_find(PG_GETARG_OID(ARGUMENT_STORE));

	if (index == NULL || !passes_columns(call, seal, index->columns))
		ereport(ERROR, (errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
						errmsg("the definition of named index %s has been replaced",
							   name_for_people(PG_GETARG_OID(ARGUMENT_STORE))),
						errhint("Remove the index with DROP TABLE %s CASCADE, and create it again.",
								name_for_people(PG_GETARG_OID(ARGUMENT_STORE)))));

	MemoryContext caller = MemoryContextSwitchTo(fcinfo->flinfo->fn_mcxt);
	Follower *follower = palloc(sizeof *follower);

	*follower = (Follower){.seal = seal, .store = index->store, .reader = row_reader_create(index)};
	follower->columns = row_reader_columns(follower->reader);
	MemoryContextSwitchTo(caller);
	if (row_reader_type(follower->reader)->form == ITEM_GEOMETRY && index->problem == NULL)
		follower->has_srid = stored_srid(index, &follower->reader->srid);
	return follower;
}

static bool
is_unchanged(TupleDesc shape, const NullableDatum *old, const NullableDatum *new)
{
	for (int i = 0; i < shape->natts; i++)
	{
		Form_pg_attribute column = TupleDescAttr(shape, i);

		if (old[i].isnull != new[i].isnull ||
			(!old[i].isnull &&
			 !datumIsEqual(old[i].value, new[i].value, column->attbyval, column->attlen)))
			return false;
	}
	return true;
}

static void
follow_row(const Follower *follower, const NullableDatum *columns, bool removed)
{
	/* Two first writers can bring two SRIDs, and one of the rows must then be able to go. */
	follower->reader->has_srid = follower->has_srid && !removed;
	row_reader_evaluate(follower->reader, columns);
	log_row(follower->reader, follower->store, removed);
	truncation_note_write(follower->store);
}

SQL_FUNCTION(geomq_follow)
{
	if (fcinfo->flinfo->fn_extra == NULL)
		fcinfo->flinfo->fn_extra = create_follower(fcinfo);

	const Follower *follower = fcinfo->flinfo->fn_extra;
	const NullableDatum *first = &fcinfo->args[ARGUMENT_COLUMNS];
	const NullableDatum *second = first + follower->columns->natts;

	if (follower->seal != SEAL_UPDATE)
		follow_row(follower, first, follower->seal == SEAL_DELETE);
	else if (!is_unchanged(follower->columns, first, second))
	{
		follow_row(follower, first, true);
		follow_row(follower, second, false);
	}
	PG_RETURN_BOOL(false);
}
