#include "postgres.h"

#include "catalog/pg_type.h"
#include "commands/defrem.h"
#include "commands/trigger.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/ruleutils.h"
#include "nodes/makefuncs.h"

#include "named/catalog/definition.h"
#include "named/util/names.h"
#include "named/util/run_as_user.h"
#include "pg/runtime/export.h"

enum
{
	ARGUMENT_STORE,
	ARGUMENT_KEY,
	ARGUMENT_STRUCTURE,
	ARGUMENT_WEIGHTED,
	ARGUMENT_VALUES
};

/* geomq_follow takes each column twice, and a function at most 100 arguments. */
#define MAX_COLUMNS 32

static bool
read_constant(List *arguments, int position, Datum *value)
{
	const Const *constant = list_nth(arguments, position);

	if (!IsA(constant, Const) || constant->constisnull)
		return false;
	*value = constant->constvalue;
	return true;
}

bool
definition_read(const char *condition, Definition *definition)
{
	const BoolExpr *both = stringToNode(condition);

	if (!IsA(both, BoolExpr) || list_length(both->args) != 2)
		return false;

	const FuncExpr *call = lsecond(both->args);
	Datum store;
	Datum key = ObjectIdGetDatum(InvalidOid);
	Datum structure;
	Datum weighted;

	if (!IsA(call, FuncExpr) || call->funcid != extension_function("geomq_definition") ||
		!read_constant(call->args, ARGUMENT_STORE, &store) ||
		!read_constant(call->args, ARGUMENT_STRUCTURE, &structure) ||
		!read_constant(call->args, ARGUMENT_WEIGHTED, &weighted))
		return false;
	read_constant(call->args, ARGUMENT_KEY, &key);
	*definition = (Definition){.store = DatumGetObjectId(store),
							   .key = DatumGetObjectId(key),
							   .structure = TextDatumGetCString(structure),
							   .weighted = DatumGetBool(weighted),
							   .values = list_copy_tail(call->args, ARGUMENT_VALUES)};

	int item_count = list_length(definition->values) - 1 - definition->weighted;

	return item_count == 1 || item_count == 2;
}

static char *
choose_trigger_name(Oid source, Oid store)
{
	char *name = makeObjectName("geomq", get_rel_name(store), NULL);

	for (int attempt = 1; OidIsValid(get_trigger_oid(source, name, true)); attempt++)
		name = makeObjectName("geomq", get_rel_name(store), psprintf("%d", attempt));
	return name;
}

void
definition_write(const Definition *definition, Oid source)
{
	/* Names are printed for the search path that run_statement will read them under. */
	UserScope scope = user_scope_enter(GetUserId());

	/* Under other styles, a constant may not read back as itself. */
	user_scope_set("datestyle", "ISO");
	user_scope_set("intervalstyle", "postgres");
	user_scope_set("extra_float_digits", "3");

	char *values = deparse_expression((Node *) definition->values,
									  deparse_context_for("old", source), true, true);

	user_scope_leave(scope);
	run_statement(psprintf("CREATE TRIGGER %s AFTER DELETE ON %s FOR EACH ROW "
						   "WHEN (false AND %s('%u'::regclass, NULL, %s::text, %s, %s)) "
						   "EXECUTE FUNCTION %s()",
						   quote_identifier(choose_trigger_name(source, definition->store)),
						   name_for_statements(source), extension_function_name("geomq_definition"),
						   definition->store, quote_literal_cstr(definition->structure),
						   definition->weighted ? "true" : "false", values,
						   extension_function_name("geomq_trigger")));
}

char *
definition_without_key(const char *condition)
{
	BoolExpr *both = stringToNode(condition);
	FuncExpr *call = lsecond_node(FuncExpr, both->args);

	lfirst(list_nth_cell(call->args, ARGUMENT_KEY)) = makeNullConst(REGCLASSOID, -1, InvalidOid);
	return nodeToString(both);
}

char *
definition_text(void *values, Oid source)
{
	return deparse_expression(values, deparse_context_for(get_rel_name(source), source), false,
							  false);
}

char *
definition_as_call(const Definition *definition, const char *name, Oid source)
{
	char *call =
		psprintf("geomq_create_index(%s, %s, %s, id => %s", quote_literal_cstr(name),
				 quote_literal_cstr(name_for_people(source)),
				 quote_literal_cstr(definition_text(definition_item(definition), source)),
				 quote_literal_cstr(definition_text(linitial(definition->values), source)));

	if (definition->weighted)
		call = psprintf("%s, weight => %s", call,
						quote_literal_cstr(definition_text(llast(definition->values), source)));
	if (strcmp(definition->structure, "auto") != 0)
		call = psprintf("%s, structure => %s", call, quote_literal_cstr(definition->structure));
	return psprintf("%s)", call);
}

List *
definition_columns(const Definition *definition)
{
	List *columns = NIL;
	List *numbers = NIL;
	ListCell *cell;

	foreach (cell, pull_var_clause((Node *) definition->values, 0))
	{
		Var *column = lfirst(cell);

		if (!list_member_int(numbers, column->varattno))
		{
			numbers = lappend_int(numbers, column->varattno);
			columns = lappend(columns, column);
		}
	}
	return columns;
}

void
definition_check_columns(const Definition *definition)
{
	List *columns = definition_columns(definition);
	ListCell *cell;

	foreach (cell, columns)
		if (lfirst_node(Var, cell)->varattno <= 0)
			ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
							errmsg("a named index cannot use a system column or the whole row"),
							errhint("List the columns, as in ROW(a, b).")));
	if (columns == NIL || list_length(columns) > MAX_COLUMNS)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("a named index must use from 1 to %d columns", MAX_COLUMNS)));
}

TupleDesc
anonymous_row_fields(Node *expression)
{
	return exprType(expression) == RECORDOID ? get_expr_result_tupdesc(expression, true) : NULL;
}

SQL_FUNCTION(geomq_definition)
{
	PG_RETURN_BOOL(false);
}
