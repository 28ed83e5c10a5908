#include "postgres.h"

#include "access/sysattr.h"
#include "catalog/pg_constraint.h"
#include "nodes/nodeFuncs.h"
#include "parser/parse_coerce.h"
#include "parser/parse_collate.h"
#include "parser/parse_expr.h"
#include "parser/parse_relation.h"
#include "parser/parser.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "named/catalog/expressions.h"
#include "named/util/names.h"

/* Error positions are in the expression, not in the statement that passed it. */
static void
point_into_text(void *text)
{
	int position = geterrposition();

	if (position <= 0)
		return;
	errposition(0);
	internalerrposition(position);
	internalerrquery(text);
}

static bool
is_expression(const ResTarget *target)
{
	/* transformExpr counts on the grammar to keep a lone "*" from it. */
	bool is_star =
		IsA(target->val, ColumnRef) && IsA(linitial(((ColumnRef *) target->val)->fields), A_Star);

	return target->name == NULL && !is_star;
}

/* The parser takes all that may follow SELECT. */
static bool
is_bare_list(const SelectStmt *select, int most)
{
	SelectStmt *bare = makeNode(SelectStmt);
	ListCell *cell;

	foreach (cell, select->targetList)
		if (!is_expression(lfirst(cell)))
			return false;
	bare->targetList = select->targetList;
	bare->limitOption = select->limitOption;
	return select->targetList != NIL && list_length(select->targetList) <= most &&
		   equal(bare, select);
}

static List *
parse_list(ParseState *state, const char *role, const char *text, int most)
{
	ErrorContextCallback context = {
		.previous = error_context_stack, .callback = point_into_text, .arg = (void *) text};
	List *expressions = NIL;
	ListCell *cell;

	error_context_stack = &context;
	state->p_sourcetext = text;

	const RawStmt *statement = linitial(raw_parser(text, RAW_PARSE_PLPGSQL_EXPR));
	const SelectStmt *select = castNode(SelectStmt, statement->stmt);

	if (!is_bare_list(select, most))
		ereport(ERROR,
				(errcode(ERRCODE_SYNTAX_ERROR),
				 errmsg("the %s of a named index must be %s", role,
						most == 1 ? "one expression" : "one expression, or two as in 'lo, hi'")));
	foreach (cell, select->targetList)
		expressions = lappend(expressions, transformExpr(state, ((ResTarget *) lfirst(cell))->val,
														 EXPR_KIND_INDEX_EXPRESSION));
	error_context_stack = context.previous;
	return expressions;
}

static const char *
primary_key(Relation source)
{
	Oid constraint;
	Bitmapset *columns = get_primary_key_attnos(RelationGetRelid(source), true, &constraint);
	int column;

	if (!bms_get_singleton_member(columns, &column))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("table %s has no primary key of one column",
							   name_for_people(RelationGetRelid(source))),
						errhint("Name an integer or uuid column with id => 'column'.")));
	return quote_identifier(get_attname(RelationGetRelid(source),
										(AttrNumber) (column + FirstLowInvalidHeapAttributeNumber),
										false));
}

static List *
in_one_type(ParseState *state, List *ends)
{
	if (list_length(ends) == 1)
		return ends;

	Oid type = select_common_type(state, ends, NULL, NULL);

	if (!OidIsValid(type) || !verify_common_type(type, ends))
		return ends;
	return list_make2(coerce_to_common_type(state, linitial(ends), type, "an item"),
					  coerce_to_common_type(state, lsecond(ends), type, "an item"));
}

void
parse_values(Definition *definition, Relation source, const char *item, const char *id,
			 const char *weight)
{
	ParseState *state = make_parsestate(NULL);

	addNSItemToQuery(
		state, addRangeTableEntryForRelation(state, source, AccessShareLock, NULL, false, true),
		false, true, true);

	List *ends = in_one_type(state, parse_list(state, "item", item, 2));

	definition->values =
		list_concat(parse_list(state, "id", id ? id : primary_key(source), 1), ends);
	definition->weighted = weight != NULL;
	if (weight)
		definition->values =
			list_concat(definition->values, parse_list(state, "weight", weight, 1));
	assign_list_collations(state, definition->values);
	free_parsestate(state);
}
