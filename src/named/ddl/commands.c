/*
 * geomq_create_index, geomq_refresh_index and geomq_drop_index.
 */
#include "postgres.h"

#include "access/relation.h"
#include "access/xact.h"
#include "catalog/catalog.h"
#include "catalog/dependency.h"
#include "catalog/pg_class.h"
#include "catalog/pg_inherits.h"
#include "commands/tablecmds.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "tcop/utility.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "named/catalog/expressions.h"
#include "named/ddl/rebuild.h"
#include "named/util/names.h"
#include "named/write/autocompact.h"
#include "pg/runtime/compat.h"
#include "pg/runtime/export.h"
#include "pg/value/build_value.h"
#include "named/catalog/soundness.h"

enum
{
	ARGUMENT_NAME,
	ARGUMENT_SOURCE,
	ARGUMENT_ITEM,
	ARGUMENT_ID,
	ARGUMENT_WEIGHT,
	ARGUMENT_STRUCTURE,
	ARGUMENT_IF_NOT_EXISTS
};

static char *
optional_text(FunctionCallInfo fcinfo, int position)
{
	return PG_ARGISNULL(position) ? NULL : text_to_cstring(PG_GETARG_TEXT_PP(position));
}

static Relation
open_source(Oid oid)
{
	/* Before the lock, or anyone could hold up a table's writers. */
	require_owner(oid);

	Relation source = relation_open(oid, ShareRowExclusiveLock);
	char kind = source->rd_rel->relkind;

	if ((kind != RELKIND_RELATION && kind != RELKIND_PARTITIONED_TABLE) ||
		source->rd_rel->relpersistence == RELPERSISTENCE_TEMP || IsSystemRelation(source) ||
		named_index_find(oid))
		ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
						errmsg("cannot create a named index on %s", name_for_people(oid)),
						errdetail("Only a user's table, plain or partitioned and not temporary, "
								  "can be followed."),
						errhint("geomq_build makes an index value from any query.")));
	return source;
}

static Oid
choose_schema(RangeVar *name)
{
	if (name->relname[0] == '\0')
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_NAME), errmsg("the name of an index cannot be empty")));

	Oid schema = RangeVarGetCreationNamespace(name);

	if (isAnyTempNamespace(schema))
		ereport(ERROR, (errcode(ERRCODE_INVALID_TABLE_DEFINITION),
						errmsg("cannot create a named index in a temporary schema")));
	return schema;
}

/* Queries give only the name, so to skip another table's index would hand them its rows. */
static bool
exists_already(Oid store, Oid source)
{
	const NamedIndex *index = OidIsValid(store) ? named_index_find(store) : NULL;

	if (index == NULL)
		return false;
	if (index->source != source)
		ereport(ERROR, (errcode(ERRCODE_DUPLICATE_TABLE),
						errmsg("named index %s already exists on table %s, not on %s",
							   name_for_people(store), name_for_statements(index->source),
							   name_for_statements(source)),
						errhint("Give the index another name, or put a schema before it.")));
	ereport(NOTICE, (errcode(ERRCODE_DUPLICATE_TABLE),
					 errmsg("named index %s already exists, skipping", name_for_people(store))));
	return true;
}

static void
refuse_leftover_store(Oid table)
{
	if (!has_store_columns(table) || named_index_find(table))
		return;
	ereport(ERROR,
			(errcode(ERRCODE_DUPLICATE_TABLE),
			 errmsg("table %s already exists, and holds no named index", name_for_people(table)),
			 errdetail("It has the columns of an index's own table. A schema dumper, such as "
					   "Rails' schema.rb, makes that table without its index."),
			 errhint("Remove it with DROP TABLE %s, create the index, and have the dumper ignore "
					 "the table.",
					 name_for_people(table))));
}

SQL_FUNCTION(geomq_create_index)
{
	PreventCommandIfReadOnly("geomq_create_index");
	if (PG_ARGISNULL(ARGUMENT_NAME) || PG_ARGISNULL(ARGUMENT_SOURCE) || PG_ARGISNULL(ARGUMENT_ITEM))
		ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
						errmsg("the name, source and item of an index cannot be null")));

	RangeVar *name = name_parse(PG_GETARG_TEXT_PP(ARGUMENT_NAME));
	Oid source = PG_GETARG_OID(ARGUMENT_SOURCE);
	Relation table = open_source(source);
	char *structure = optional_text(fcinfo, ARGUMENT_STRUCTURE);
	Definition definition = {.structure = structure ? structure : "auto"};

	structure_from_name(definition.structure);
	parse_values(&definition, table, optional_text(fcinfo, ARGUMENT_ITEM),
				 optional_text(fcinfo, ARGUMENT_ID), optional_text(fcinfo, ARGUMENT_WEIGHT));
	relation_close(table, NoLock);
	definition_check_columns(&definition);

	Oid schema = choose_schema(name);
	Oid namesake = get_relname_relid(name->relname, schema);

	if (!PG_ARGISNULL(ARGUMENT_IF_NOT_EXISTS) && PG_GETARG_BOOL(ARGUMENT_IF_NOT_EXISTS) &&
		exists_already(namesake, source))
		PG_RETURN_VOID();
	refuse_leftover_store(namesake);
	definition.store = store_create(schema, name->relname, relation_owner(source));

	/* As in a restore, the event trigger does the rest, unless event triggers are off. */
	definition_write(&definition, source);

	NamedIndex *index = named_index_lock(definition.store, AccessShareLock);

	if (index == NULL)
		elog(ERROR, "the definition of a new named index cannot be read back");
	if (!named_index_is_sound(&index))
		named_index_build(index);
	PG_RETURN_VOID();
}

/* A statement that is writing the table would go on with the triggers that it started with. */
static void
check_not_being_written(const NamedIndex *index)
{
	ListCell *cell;

	foreach (cell, index->tables)
	{
		Relation table = try_relation_open(((IndexTable *) lfirst(cell))->oid, AccessShareLock);

		if (table == NULL)
			continue;
		CheckTableNotInUse(table, "geomq_refresh_index");
		relation_close(table, NoLock);
	}
}

SQL_FUNCTION(geomq_refresh_index)
{
	PreventCommandIfReadOnly("geomq_refresh_index");

	NamedIndex *index = named_index_lock_name(PG_GETARG_TEXT_PP(0), AccessShareLock, false);
	bool rebuild = PG_GETARG_BOOL(1);

	require_owner(index->source);
	if (rebuild || !named_index_is_sound(&index))
	{
		check_not_being_written(index);
		index = follow_new_partitions(named_index_reload(index));
	}
	if (rebuild || !named_index_is_sound(&index))
		named_index_rebuild(index);
	else
		fold_on_request(index);
	PG_RETURN_VOID();
}

SQL_FUNCTION(geomq_drop_index)
{
	PreventCommandIfReadOnly("geomq_drop_index");

	const text *name = PG_GETARG_TEXT_PP(0);
	NamedIndex *index = named_index_lock_name(name, AccessExclusiveLock, PG_GETARG_BOOL(1));

	if (index == NULL)
	{
		ereport(NOTICE,
				(errmsg("named index \"%s\" does not exist, skipping", text_to_cstring(name))));
		PG_RETURN_VOID();
	}

	ObjectAddresses *objects = new_object_addresses();

	add_exact_object_address(&(ObjectAddress){TriggerRelationId, index->definition_trigger->oid, 0},
							 objects);
	add_exact_object_address(&(ObjectAddress){RelationRelationId, index->store, 0}, objects);
	performMultipleDeletions(objects, DROP_RESTRICT, 0);
	CommandCounterIncrement();
	PG_RETURN_VOID();
}
