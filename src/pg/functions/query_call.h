/*
 * The arguments that all query functions share: an index or its name, a query
 * and a relation.  What can be worked out once is kept in fn_extra.
 */
#ifndef GEOMQ_QUERY_CALL_H
#define GEOMQ_QUERY_CALL_H

#include "fmgr.h"
#include "index/query/part_set.h"
#include "pg/types/sql_type.h"

/* Where the relation is, for all but geomq_top. */
#define ARGUMENT_RELATION 2

/*
 * Called on every call of a query function whose first argument is a name.
 * "state" starts as NULL and lasts as long as "context", which in PL/pgSQL can
 * be many statements.  The set is used only until that call returns.
 */
typedef const PartSet *(*NameResolver)(Datum name, void **state, MemoryContext context);

extern NameResolver name_resolver;

/* Resolves argument 0.  Comes before the other functions that take the call. */
extern const PartSet *call_parts(FunctionCallInfo fcinfo);

/*
 * Reads argument 1 as a query on these parts, and the relation from the given
 * argument, or as 'overlaps' if the call has no such argument.  False if the
 * query matches nothing whatever the items, as one with a NULL field does.
 */
extern bool call_probe(FunctionCallInfo fcinfo, const PartSet *set, int relation_argument,
					   Probe *probe);

/* The type of argument 1 or 2. */
extern SqlType *call_argument_type(FunctionCallInfo fcinfo, int argument);

/* A place in fn_extra for what the function itself keeps.  It starts as NULL. */
extern void **call_own_state(FunctionCallInfo fcinfo);

/* These do not fail for an index whose type is unknown. */
extern void require_id_type(const PartSet *set, bool as_uuid);
extern void require_weights(const PartSet *set);

/* The functions that list the ids of their matches. */
typedef enum IdFunction
{
	IDS_OF_STAB,
	IDS_OF_WINDOW,
	UUIDS_OF_WINDOW
} IdFunction;

/* What such a call returns, good until the next through its FmgrInfo.  No argument may be NULL. */
extern const IdList *call_matching_ids(FunctionCallInfo fcinfo, IdFunction function);

#endif
