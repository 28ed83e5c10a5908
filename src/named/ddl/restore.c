#include "postgres.h"

#include "catalog/dependency.h"
#include "catalog/objectaddress.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "named/ddl/rebuild.h"
#include "named/ddl/restore.h"
#include "named/storage/store.h"
#include "named/util/names.h"
#include "pg/runtime/compat.h"

/* As a regclass, InvalidOid. */
#define NO_RELATION "-"

/* The arguments of geomq_definition in a condition that is yet to be analyzed, or NIL. */
static List *
raw_arguments(const Node *condition)
{
	if (condition == NULL || !IsA(condition, BoolExpr))
		return NIL;

	const FuncCall *call = llast(((const BoolExpr *) condition)->args);

	return IsA(call, FuncCall) && strcmp(strVal(llast(call->funcname)), "geomq_definition") == 0
			   ? call->args
			   : NIL;
}

/* Where an argument keeps the text of its literal; NULL if it is none. */
static char **
literal_text(Node *argument)
{
	if (IsA(argument, TypeCast))
		argument = ((TypeCast *) argument)->arg;
	if (!IsA(argument, A_Const) || !IsA(&((A_Const *) argument)->val, String))
		return NULL;
	return &strVal(&((A_Const *) argument)->val);
}

/* False if its schema is missing or closed. */
static bool
create_missing_store(const RangeVar *name, Oid source)
{
	Oid schema = name->schemaname ? get_namespace_oid(name->schemaname, true) : InvalidOid;

	if (!OidIsValid(schema) || !may_create_in_schema(schema))
		return false;

	const char *created =
		name_for_people(store_create(schema, name->relname, relation_owner(source)));

	ereport(WARNING,
			(errmsg("the table that holds named index %s is missing, and is made anew", created),
			 errdetail("A dump of table %s alone leaves it out.", name_for_people(source)),
			 errhint("If the index is not wanted here, call geomq_drop_index(%s).",
					 quote_literal_cstr(created))));
	return true;
}

/* A table may be restored beside the original, which has been renamed and has kept its index. */
static bool
is_taken(Oid store, Oid source)
{
	const NamedIndex *index = named_index_find(store);

	return index && index->source != source && has_privs_of_role(GetUserId(), index->owner);
}

void
before_create_trigger(CreateTrigStmt *statement)
{
	List *arguments = raw_arguments(statement->whenClause);
	char **given = list_length(arguments) > 1 ? literal_text(linitial(arguments)) : NULL;

	/* geomq_create_index gives the store by number. */
	if (given == NULL || strspn(*given, "0123456789") == strlen(*given))
		return;

	Oid source = RangeVarGetRelid(statement->relation, NoLock, false);
	const RangeVar *name = name_parse(cstring_to_text(*given));
	Oid store = RangeVarGetRelid(name, NoLock, true);

	if (OidIsValid(store) && !is_taken(store, source))
		return;
	require_owner(source);

	bool has_store = !OidIsValid(store) && create_missing_store(name, source);
	MemoryContext caller = MemoryContextSwitchTo(GetMemoryChunkContext(statement));
	char **key = literal_text(lsecond(arguments));

	if (key)
		*key = pstrdup(NO_RELATION);
	if (!has_store)
	{
		statement->args = list_make1(makeString(*given));
		*given = pstrdup(NO_RELATION);
	}
	MemoryContextSwitchTo(caller);
}

static const IndexTrigger *
created_definition(Oid table, const char *name)
{
	Oid oid = get_trigger_oid(table, name, true);
	ListCell *cell;

	foreach (cell, triggers_around(table))
		if (((IndexTrigger *) lfirst(cell))->oid == oid)
			return lfirst(cell);
	return NULL;
}

static void
abandon_definition(const IndexTrigger *trigger, const char *name)
{
	ereport(WARNING,
			(errcode(ERRCODE_UNDEFINED_OBJECT),
			 errmsg("named index %s of table %s is not restored", name,
					name_for_people(trigger->table)),
			 errdetail("Its name is that of another table's index, or is in a schema that is "
					   "missing or closed."),
			 errhint("Call %s, with another name if need be.",
					 definition_as_call(&trigger->definition, name, trigger->table))));
	performDeletion(&(ObjectAddress){TriggerRelationId, trigger->oid, 0}, DROP_RESTRICT,
					PERFORM_DELETION_INTERNAL);
}

/* The TRIGGER privilege must not be enough to have expressions run as the owner. */
void
after_create_trigger(const CreateTrigStmt *statement)
{
	Oid table = RangeVarGetRelid(statement->relation, NoLock, true);
	const IndexTrigger *trigger =
		OidIsValid(table) ? created_definition(table, statement->trigname) : NULL;

	if (trigger == NULL)
		return;
	require_owner(table);
	if (!OidIsValid(trigger->definition.store) && statement->args != NIL)
	{
		abandon_definition(trigger, strVal(linitial(statement->args)));
		return;
	}
	require_owner(trigger->definition.store);

	NamedIndex *index = named_index_lock(trigger->definition.store, AccessShareLock);

	if (index == NULL || index->definition_trigger->oid != trigger->oid)
		ereport(ERROR, (errcode(ERRCODE_INVALID_OBJECT_DEFINITION),
						errmsg("%s cannot hold this named index",
							   name_for_people(trigger->definition.store)),
						errdetail("It must be a table that has the source's owner and holds no "
								  "other index.")));
	named_index_build(index);
}
