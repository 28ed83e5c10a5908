/*
 * The triggers of named indexes, as the catalog has them.
 *
 * All but the definition are internal: pg_dump leaves them out, and only a
 * superuser can disable them.  They fire whatever session_replication_role is.
 */
#ifndef GEOMQ_TRIGGER_LOOKUP_H
#define GEOMQ_TRIGGER_LOOKUP_H

#include "catalog/pg_trigger.h"
#include "commands/trigger.h"

#include "named/catalog/definition.h"

/* Internal triggers are told apart by their type. */
#define ON_INSERT (TRIGGER_TYPE_ROW | TRIGGER_TYPE_INSERT)
#define ON_UPDATE (TRIGGER_TYPE_ROW | TRIGGER_TYPE_UPDATE)
#define ON_DELETE (TRIGGER_TYPE_ROW | TRIGGER_TYPE_DELETE)
#define BEFORE_TRUNCATE (TRIGGER_TYPE_BEFORE | TRIGGER_TYPE_TRUNCATE)
#define AFTER_TRUNCATE TRIGGER_TYPE_TRUNCATE
#define BEFORE_WRITE (TRIGGER_TYPE_BEFORE | ON_INSERT | ON_UPDATE | ON_DELETE)

typedef struct IndexTrigger
{
	Oid oid;
	Oid table;
	int16 type;
	bool internal;
	bool cloned;           /* a partition's copy of a definition */
	char firing;           /* a TRIGGER_FIRES_ constant, or TRIGGER_DISABLED */
	TransactionId version; /* changes whenever the trigger is altered */
	char *condition;
	Definition definition; /* of an internal trigger, only the store is set */
} IndexTrigger;

/* The triggers on a relation and those that refer to it, oldest first. */
extern List *triggers_around(Oid relation);

/* The stores that those triggers belong to. */
extern List *stores_around(Oid relation);
extern List *all_stores(void);

/* The trigger that defines the index in a store, or NULL. */
extern IndexTrigger *find_definition(Oid store, List *triggers);

/* InvalidOid if the relation is gone. */
extern Oid relation_owner(Oid relation);
extern void require_owner(Oid table);

#endif
