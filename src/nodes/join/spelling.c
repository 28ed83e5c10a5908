#include "postgres.h"

#include "nodes/nodeFuncs.h"
#include "nodes/pathnodes.h"
#include "optimizer/optimizer.h"

#include "nodes/join/spelling.h"

#define HAS_SPELLINGS (PG_VERSION_NUM >= 160000)

static bool
is_same_column(const Node *a, const Node *b)
{
	if (IsA(a, Var) && IsA(b, Var))
		return ((Var *) a)->varno == ((Var *) b)->varno &&
			   ((Var *) a)->varattno == ((Var *) b)->varattno;
	return IsA(a, PlaceHolderVar) && IsA(b, PlaceHolderVar) &&
		   ((PlaceHolderVar *) a)->phid == ((PlaceHolderVar *) b)->phid;
}

static Node *
find_column(const Node *column, List *columns)
{
	ListCell *cell;

	foreach (cell, columns)
		if (is_same_column(column, lfirst(cell)))
			return lfirst(cell);
	return NULL;
}

List *
spellings_of_outputs(List *outputs, List *inputs)
{
	List *spellings = HAS_SPELLINGS ? list_copy(outputs) : NIL;

	/* The list grows on the way, as placeholders can nest. */
	for (int i = 0; i < list_length(spellings); i++)
	{
		PlaceHolderVar *holder = list_nth(spellings, i);

		if (IsA(holder, PlaceHolderVar) && !find_column((Node *) holder, inputs))
			spellings = list_concat_unique(
				spellings, pull_var_clause((Node *) holder->phexpr, PVC_INCLUDE_PLACEHOLDERS));
	}
	return spellings;
}

bool
spellings_agree(List *spellings)
{
	ListCell *cell;

	foreach (cell, spellings)
	{
		Node *first = find_column(lfirst(cell), spellings);

		if (first && !equal(first, lfirst(cell)))
			return false;
	}
	return true;
}

static Node *
respell(Node *node, void *spellings)
{
	if (node == NULL)
		return NULL;

	Node *column =
		IsA(node, Var) || IsA(node, PlaceHolderVar) ? find_column(node, spellings) : NULL;

	return column ? copyObject(column) : expression_tree_mutator(node, respell, spellings);
}

void *
in_one_spelling(void *expressions, List *spellings)
{
	return HAS_SPELLINGS ? respell(expressions, spellings) : expressions;
}
