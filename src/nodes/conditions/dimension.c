#include "postgres.h"

#include "nodes/nodeFuncs.h"
#include "nodes/pathnodes.h"

#include "nodes/conditions/dimension.h"

typedef struct SideSearch
{
	const SideTest *test;
	int found;
} SideSearch;

static bool
collect_sides(Node *node, void *argument)
{
	SideSearch *search = argument;

	if (node == NULL)
		return false;

	bool is_input = IsA(node, Var) || IsA(node, PlaceHolderVar) || IsA(node, Param);
	int uses = is_input ? search->test->uses(search->test, node) : 0;

	search->found |= uses;
	return uses == 0 && expression_tree_walker(node, collect_sides, search);
}

int
sides_used(const SideTest *test, void *expression)
{
	SideSearch search = {.test = test};

	collect_sides(expression, &search);
	return search.found;
}

bool
operand_equal(const Operand *a, const Operand *b)
{
	return a->form == b->form && a->sign == b->sign && equal(a->value, b->value) &&
		   equal(a->other, b->other) && equal(a->waiver, b->waiver);
}

bool
dimension_can_reverse(const Dimension *dimension)
{
	const Operand *ends = dimension->operands[BUILD_SIDE];

	return ends[LOWER_END].form != OPERAND_NONE && ends[UPPER_END].form != OPERAND_NONE &&
		   !operand_equal(&ends[LOWER_END], &ends[UPPER_END]);
}

Oid
called_function(const Expr *expression, List **arguments)
{
	if (IsA(expression, FuncExpr))
	{
		*arguments = ((const FuncExpr *) expression)->args;
		return ((const FuncExpr *) expression)->funcid;
	}
	if (!IsA(expression, OpExpr))
		return InvalidOid;
	set_opfuncid((OpExpr *) expression);
	*arguments = ((const OpExpr *) expression)->args;
	return ((const OpExpr *) expression)->opfuncid;
}
