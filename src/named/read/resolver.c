#include "postgres.h"

#include "access/xact.h"
#include "fmgr.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"
#include "utils/snapmgr.h"

#include "named/read/resolver.h"
#include "named/read/snapshot_parts.h"
#include "named/util/names.h"
#include "named/util/snapshot_key.h"
#include "named/write/change_log.h"
#include "pg/runtime/compat.h"
#include "named/catalog/soundness.h"
#include "named/write/truncate_state.h"

/* The last answer at one call site, and all that it depended on. */
typedef struct Resolution
{
	const PartSet *set;
	uint64 epoch;
	SnapshotKey snapshot_key;
	TimestampTz statement;
	Oid user;
	text *name;
	SearchPathMatcher *search_path;
} Resolution;

static bool
may_select(const NamedIndex *index)
{
	ListCell *cell;

	if (pg_class_aclcheck(index->source, GetUserId(), ACL_SELECT) == ACLCHECK_OK)
		return true;
	foreach (cell, index->columns)
		if (pg_attribute_aclcheck(index->source, ((Var *) lfirst(cell))->varattno, GetUserId(),
								  ACL_SELECT) != ACLCHECK_OK)
			return false;
	return true;
}

static bool
may_reach_table(const NamedIndex *index)
{
	return may_use_schema(get_rel_namespace(index->source));
}

static bool
is_under_row_security(const NamedIndex *index)
{
	return check_enable_rls(index->source, InvalidOid, true) == RLS_ENABLED;
}

bool
may_ask(const NamedIndex *index)
{
	return may_reach_table(index) && may_select(index) && !is_under_row_security(index);
}

static void
check_access(const NamedIndex *index)
{
	if (!may_reach_table(index))
		ereport(ERROR,
				(errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				 errmsg("permission denied for named index %s", name_for_people(index->store)),
				 errhint("Asking it takes USAGE on the schema of table %s.",
						 name_for_statements(index->source))));
	if (!may_select(index))
		ereport(ERROR,
				(errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				 errmsg("permission denied for named index %s", name_for_people(index->store)),
				 errhint("Asking it takes SELECT on the columns of table %s that it uses.",
						 name_for_people(index->source))));
	if (is_under_row_security(index))
		ereport(ERROR,
				(errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				 errmsg("cannot ask named index %s under row-level security",
						name_for_people(index->store)),
				 errdetail("It holds rows of table %s that a policy may hide.",
						   name_for_people(index->source)),
				 errhint("Query the table, or build an index value from the rows that you see.")));
}

static void
fail_unsound(const NamedIndex *index)
{
	ereport(ERROR, (errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
					errmsg("named index %s needs a refresh", name_for_people(index->store)),
					errdetail_internal(
						"%s", index->problem ? index->problem
											 : "The table's partitions or triggers, or a function "
											   "or type that the index uses, have changed."),
					errhint("The table's owner can call geomq_refresh_index.")));
}

static const PartSet *
find_parts(const text *name, Snapshot snapshot)
{
	NamedIndex *locked;
	NamedIndex *index;
	ListCell *cell;

	/* The check may come upon partitions that are not yet locked. */
	do
	{
		index = locked = named_index_lock_name(name, AccessShareLock, false);
		check_access(index);
		foreach (cell, leaving_tables_seen(index, snapshot))
			LockRelationOid(((IndexTable *) lfirst(cell))->oid, AccessShareLock);
		if (truncation_is_under_way(index->store) ? index->problem != NULL
												  : !named_index_is_sound(&index))
			fail_unsound(index);
	} while (index != locked || !index->is_current);
	log_flush();
	return snapshot_parts(index, snapshot);
}

static inline bool
is_same_name(const text *known, const text *name)
{
	return VARSIZE_ANY_EXHDR(known) == VARSIZE_ANY_EXHDR(name) &&
		   memcmp(VARDATA_ANY(known), VARDATA_ANY(name), VARSIZE_ANY_EXHDR(name)) == 0;
}

static pg_noinline const PartSet *
resolve_anew(const text *name, Resolution **state, MemoryContext context)
{
	if (*state == NULL)
		*state = MemoryContextAllocZero(context, sizeof(Resolution));

	Resolution *last = *state;
	Snapshot snapshot = GetActiveSnapshot();

	/* No epoch is 0, so an error below leaves nothing that could be taken for an answer. */
	last->epoch = 0;
	if (last->name == NULL || !is_same_name(last->name, name))
	{
		text *copy = MemoryContextAlloc(context, VARSIZE_ANY(name));

		if (last->name)
			pfree(last->name);
		last->name = memcpy(copy, name, VARSIZE_ANY(name));
	}
	if (last->search_path == NULL || !SearchPathMatchesCurrentEnvironment(last->search_path))
		last->search_path = GetSearchPathMatcher(context);
	last->set = find_parts(name, snapshot);
	snapshot_key_keep(&last->snapshot_key, snapshot_key_of(snapshot), context);
	last->statement = GetCurrentStatementStartTimestamp();
	last->user = GetUserId();
	last->epoch = named_epoch;
	return last->set;
}

const PartSet *
resolve_name(Datum name_datum, void **state, MemoryContext context)
{
	const text *name = DatumGetTextPP(name_datum);
	const Resolution *last = *state;

	if (unlikely(!ActiveSnapshotSet()))
		elog(ERROR, "cannot ask a named index without a snapshot");
	if (likely(last && last->epoch == named_epoch && is_same_name(last->name, name) &&
			   snapshot_key_equal(last->snapshot_key, snapshot_key_of(GetActiveSnapshot())) &&
			   last->statement == GetCurrentStatementStartTimestamp() &&
			   last->user == GetUserId() && SearchPathMatchesCurrentEnvironment(last->search_path)))
		return last->set;
	return resolve_anew(name, (Resolution **) state, context);
}
