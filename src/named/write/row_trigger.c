#include "postgres.h"

#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"
#include "utils/inval.h"
#include "utils/memutils.h"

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

/* What one trigger keeps for the length of a statement. */
typedef struct Follower
{
	Seal seal;
	NamedIndex *index;
	MemoryContext context; /* holds the reader */
	RowReader *reader;     /* NULL while the index needs a refresh */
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

static void
prepare_follower(Follower *follower, FunctionCallInfo fcinfo)
{
	Oid store = PG_GETARG_OID(ARGUMENT_STORE);
	NamedIndex *index = log_prepare(store);

	if (index == NULL ||
		!passes_columns((FuncExpr *) fcinfo->flinfo->fn_expr, follower->seal, index->columns))
		ereport(ERROR, (errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
						errmsg("the definition of named index %s has been replaced",
							   name_for_people(store)),
						errhint("Remove the index with DROP TABLE %s CASCADE, and create it again.",
								name_for_people(store))));
	follower->reader = NULL;
	MemoryContextReset(follower->context);
	if (index->is_sound)
	{
		MemoryContext caller = MemoryContextSwitchTo(follower->context);

		follower->reader = row_reader_create(index);
		MemoryContextSwitchTo(caller);
		follower->has_srid = row_reader_type(follower->reader)->form == ITEM_GEOMETRY &&
							 stored_srid(index, &follower->reader->srid);
	}
	follower->index = index;
}

static Follower *
current_follower(FunctionCallInfo fcinfo)
{
	FmgrInfo *function = fcinfo->flinfo;
	Follower *follower = function->fn_extra;

	if (follower == NULL)
	{
		Seal seal = read_seal((FuncExpr *) function->fn_expr);

		follower = MemoryContextAlloc(function->fn_mcxt, sizeof *follower);
		*follower = (Follower){.seal = seal,
							   .context = AllocSetContextCreate(function->fn_mcxt, "geomq follower",
																ALLOCSET_SMALL_SIZES)};
		function->fn_extra = follower;
	}
	while (follower->index == NULL || !follower->index->is_current)
		prepare_follower(follower, fcinfo);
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
	log_row(follower->reader, follower->index->store, removed);
}

static void
follow_change(const Follower *follower, const NullableDatum *first)
{
	TupleDesc columns = row_reader_columns(follower->reader);
	const NullableDatum *second = first + columns->natts;

	if (follower->seal != SEAL_UPDATE)
		follow_row(follower, first, follower->seal == SEAL_DELETE);
	else if (!is_unchanged(columns, first, second))
	{
		follow_row(follower, first, true);
		follow_row(follower, second, false);
	}
}

SQL_FUNCTION(geomq_follow)
{
	const Follower *follower = current_follower(fcinfo);

	truncation_note_write(follower->index->store);
	if (follower->reader == NULL)
		PG_RETURN_BOOL(false);
	follow_change(follower, &fcinfo->args[ARGUMENT_COLUMNS]);

	/* No lock keeps a function or an enum as it is, and the row may have met a newer one. */
	if (follower->index->uses_definable_objects)
	{
		AcceptInvalidationMessages();
		current_follower(fcinfo);
	}
	PG_RETURN_BOOL(false);
}
