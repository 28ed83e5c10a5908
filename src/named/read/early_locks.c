#include "postgres.h"

#include "access/xact.h"
#include "catalog/namespace.h"
#include "catalog/pg_class.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "funcapi.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "tcop/pquery.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "named/read/early_locks.h"
#include "named/read/resolver.h"
#include "named/util/names.h"

/* Among the relations that a plan depends on, it stands for names that come only at run time. */
#define LATE_NAMES InvalidOid

typedef struct NameSearch
{
	List *names; /* Consts */
	bool has_late_name;
} NameSearch;

/* A user's function that passes for one of geomq's costs at worst a lock that the user may take. */
static bool
takes_index_name(const FuncExpr *call)
{
	if (call->funcid < FirstNormalObjectId || call->args == NIL ||
		exprType(linitial(call->args)) != TEXTOID)
		return false;

	HeapTuple row = SearchSysCache1(PROCOID, ObjectIdGetDatum(call->funcid));
	Oid *types;
	char **names = NULL;
	char *modes;

	if (row == NULL)
		return false;
	if (strncmp(NameStr(((Form_pg_proc) GETSTRUCT(row))->proname), "geomq_", strlen("geomq_")) == 0)
		get_func_arg_info(row, &types, &names, &modes);
	ReleaseSysCache(row);
	return names && strcmp(names[0], "index") == 0;
}

static bool
find_names(Node *node, void *argument)
{
	NameSearch *search = argument;

	if (node == NULL)
		return false;
	if (IsA(node, FuncExpr) && takes_index_name((FuncExpr *) node))
	{
		Const *name = linitial(((FuncExpr *) node)->args);

		if (!IsA(name, Const))
			search->has_late_name = true;
		else if (!name->constisnull)
			search->names = lappend(search->names, name);
	}
	return expression_tree_walker(node, find_names, search);
}

/* NULL where asking would fail, which is for the executor to report if it gets that far. */
static NamedIndex *
lock_if_permitted(const text *name)
{
	RangeVar *parsed = name_parse(name);
	Oid schema = parsed->schemaname ? get_namespace_oid(parsed->schemaname, true) : InvalidOid;

	if (OidIsValid(schema) && !may_use_schema(schema))
		return NULL;

	Oid store = RangeVarGetRelid(parsed, NoLock, true);
	const NamedIndex *index = OidIsValid(store) ? named_index_find(store) : NULL;

	return index && may_ask(index) ? named_index_lock_name(name, AccessShareLock, true) : NULL;
}

/* A cached plan locks its range table before each run, and is made anew if any of it changes. */
static void
add_to_range_table(Query *query, const IndexTable *table)
{
	RangeTblEntry *entry = makeNode(RangeTblEntry);

	entry->rtekind = RTE_RELATION;
	entry->relid = table->oid;
	entry->relkind = table->kind;
	entry->rellockmode = AccessShareLock;
	entry->eref = makeAlias("geomq", NIL);
	query->rtable = lappend(query->rtable, entry);
}

/* PL/pgSQL evaluates one without the executor, many times faster, unless its plan has a table. */
static bool
is_expression_in_function(const PlannerInfo *root)
{
	return ActivePortal != NULL && root->parent_root == NULL &&
		   list_length(root->parse->rtable) == 1 &&
		   linitial_node(RangeTblEntry, root->parse->rtable)->rtekind == RTE_RESULT;
}

void
lock_planned_indexes(PlannerInfo *root)
{
	NameSearch search = {0};
	List *stores = NIL;
	ListCell *cell;

	/* Subqueries that were not pulled up come here by themselves. */
	query_tree_walker(root->parse, find_names, &search, QTW_IGNORE_RC_SUBQUERIES);
	find_names((Node *) root->append_rel_list, &search);
	foreach (cell, search.names)
	{
		const NamedIndex *index =
			lock_if_permitted(DatumGetTextPP(lfirst_node(Const, cell)->constvalue));
		ListCell *table;

		/* The plan may be run later, or by a role that is permitted. */
		if (index == NULL)
			search.has_late_name = root->glob->dependsOnRole = true;
		if (index == NULL || list_member_oid(stores, index->store) ||
			is_expression_in_function(root))
			continue;
		stores = lappend_oid(stores, index->store);
		foreach (table, index->tables)
			add_to_range_table(root->parse, lfirst(table));
		add_to_range_table(root->parse, index->store_table);
	}
	if (search.has_late_name)
		root->glob->relationOids = lappend_oid(root->glob->relationOids, LATE_NAMES);
}

/*
 * A worker's locks end with it, and a TRUNCATE could then change the answer of a
 * transaction that keeps its snapshot.  The plan may be shared, so it is copied.
 */
void
keep_late_locks_in_leader(QueryDesc *query)
{
	const PlannedStmt *plan = query->plannedstmt;

	if (!plan->parallelModeNeeded || !IsolationUsesXactSnapshot() ||
		!list_member_oid(plan->relationOids, LATE_NAMES))
		return;
	query->plannedstmt = memcpy(palloc(sizeof *plan), plan, sizeof *plan);
	query->plannedstmt->parallelModeNeeded = false;
}
