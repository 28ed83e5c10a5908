#include "postgres.h"

#include "catalog/pg_type.h"
#include "lib/ilist.h"
#include "nodes/nodeFuncs.h"
#include "parser/parsetree.h"
#include "utils/lsyscache.h"

#include "planner/index_sources.h"

/* Lives in the planner's memory context, and leaves the list when that ends. */
typedef struct Statement
{
	dlist_node link;
	MemoryContextCallback on_end;
	const PlannerGlobal *planner;
	List *tables; /* their OIDs */
} Statement;

/* Several, as folding a constant can plan another statement. */
static dlist_head statements = DLIST_STATIC_INIT(statements);

typedef struct SourceSearch
{
	Statement *statement;
	List *queries; /* that a Var can refer to, by its varlevelsup */
} SourceSearch;

static Statement *
find_statement(const PlannerInfo *root)
{
	dlist_iter each;

	dlist_foreach (each, &statements)
	{
		Statement *statement = dlist_container(Statement, link, each.cur);

		if (statement->planner == root->glob)
			return statement;
	}
	return NULL;
}

static void
forget_statement(void *statement)
{
	dlist_delete(&((Statement *) statement)->link);
}

static Statement *
add_statement(const PlannerInfo *root)
{
	Statement *statement = palloc0(sizeof *statement);

	statement->planner = root->glob;
	statement->on_end = (MemoryContextCallback){.func = forget_statement, .arg = statement};
	MemoryContextRegisterResetCallback(CurrentMemoryContext, &statement->on_end);
	dlist_push_head(&statements, &statement->link);
	return statement;
}

bool
type_may_hold_index(Oid type)
{
	type = getBaseType(type);
	return type == BYTEAOID || type == BYTEAARRAYOID || type_is_rowtype(type);
}

static bool find_sources(Node *node, SourceSearch *search);

/* Follows one column of a subquery, or all of them for InvalidAttrNumber. */
static void
find_sources_of_column(Query *query, AttrNumber column, const SourceSearch *outer)
{
	SourceSearch search = {outer->statement, lcons(query, list_copy(outer->queries))};
	ListCell *cell;

	/* The target list of a UNION names only its first arm. */
	if (query->setOperations)
	{
		foreach (cell, query->rtable)
			if (lfirst_node(RangeTblEntry, cell)->subquery)
				find_sources_of_column(lfirst_node(RangeTblEntry, cell)->subquery, column, &search);
	}
	else if (column == InvalidAttrNumber)
		find_sources((Node *) query->targetList, &search);
	else
		find_sources((Node *) get_tle_by_resno(query->targetList, column), &search);
}

static void
find_sources_of_var(const Var *var, const SourceSearch *inner)
{
	SourceSearch search = {inner->statement,
						   list_copy_tail(inner->queries, (int) var->varlevelsup)};
	const Query *query = search.queries ? linitial(search.queries) : NULL;

	/* While a subquery is being pulled up, its planner does not know the queries around it. */
	if (query == NULL || (int) var->varno > list_length(query->rtable))
		return;

	const RangeTblEntry *entry = rt_fetch(var->varno, query->rtable);

	if (entry->rtekind == RTE_RELATION)
		search.statement->tables = list_append_unique_oid(search.statement->tables, entry->relid);
	else if (entry->rtekind == RTE_SUBQUERY && entry->subquery)
		find_sources_of_column(entry->subquery, var->varattno, &search);
	else if (entry->rtekind == RTE_JOIN && var->varattno > 0 &&
			 var->varattno <= list_length(entry->joinaliasvars))
		find_sources(list_nth(entry->joinaliasvars, var->varattno - 1), &search);
}

static bool
find_sources(Node *node, SourceSearch *search)
{
	if (node == NULL)
		return false;
	if (IsA(node, Query))
		find_sources_of_column((Query *) node, InvalidAttrNumber, search);
	else if (!IsA(node, Var))
		expression_tree_walker(node, find_sources, search);
	else if (type_may_hold_index(exprType(node)))
		find_sources_of_var((Var *) node, search);
	return false;
}

void
index_sources_note(PlannerInfo *root, Node *index)
{
	/* An expression can be simplified apart from any statement. */
	if (root == NULL || root->parse == NULL || root->planner_cxt == NULL ||
		!type_may_hold_index(exprType(index)))
		return;

	MemoryContext caller = MemoryContextSwitchTo(root->planner_cxt);
	SourceSearch search = {find_statement(root)};

	if (search.statement == NULL)
		search.statement = add_statement(root);
	for (; root; root = root->parent_root)
		search.queries = lappend(search.queries, root->parse);
	find_sources(index, &search);
	MemoryContextSwitchTo(caller);
}

bool
statement_passes_index(const PlannerInfo *root)
{
	return find_statement(root) != NULL;
}

bool
table_is_index_source(const PlannerInfo *root, const RelOptInfo *rel)
{
	const Statement *statement = find_statement(root);
	Index table = rel->relid;

	if (statement == NULL)
		return false;
	while (!list_member_oid(statement->tables, planner_rt_fetch(table, root)->relid))
	{
		if (root->append_rel_array == NULL || root->append_rel_array[table] == NULL)
			return false;
		table = root->append_rel_array[table]->parent_relid;
	}
	return true;
}
