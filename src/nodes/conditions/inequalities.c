#include "postgres.h"

#include "access/stratnum.h"
#include "access/transam.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#include "nodes/conditions/inequalities.h"

/* The operand of the lesser side is that side's lower end, and the other an upper end. */
typedef struct Inequality
{
	Operand operands[SIDE_COUNT];
	JoinSide lesser;
	bool is_strict;
	KeyOrder order;
	bool is_exact; /* with the clause's other inequalities, it says all that the clause does */
	int clause;
} Inequality;

/* NULL unless each expression uses one side, and not the same. */
static Inequality *
create_inequality(const SideTest *test, OperandForm form, Expr *lesser, Expr *greater)
{
	int lesser_uses = sides_used(test, lesser);

	if ((lesser_uses != USES_BUILD && lesser_uses != USES_PROBE) ||
		sides_used(test, greater) != (USES_BOTH ^ lesser_uses))
		return NULL;

	Inequality *inequality = palloc0(sizeof *inequality);

	inequality->lesser = lesser_uses == USES_BUILD ? BUILD_SIDE : PROBE_SIDE;
	inequality->operands[inequality->lesser] = (Operand){.form = form, .value = lesser};
	inequality->operands[!inequality->lesser] = (Operand){.form = form, .value = greater};
	return inequality;
}

/* The clause's argument at position "lesser" is below the other, or at most that. */
static List *
read_comparison(const SideTest *test, const OpExpr *clause, const BtreeOperator *btree, int lesser)
{
	Inequality *inequality = create_inequality(test, OPERAND_SCALAR, list_nth(clause->args, lesser),
											   list_nth(clause->args, !lesser));

	if (inequality == NULL)
		return NIL;

	int build = inequality->lesser == BUILD_SIDE ? lesser : !lesser;

	inequality->is_exact = true;
	inequality->is_strict =
		btree->strategy == BTLessStrategyNumber || btree->strategy == BTGreaterStrategyNumber;
	return key_order_of_family(btree->family, btree->types[build], btree->types[!build],
							   clause->inputcollid, &inequality->order)
			   ? list_make1(inequality)
			   : NIL;
}

/* NULL unless the expression is an absolute value. */
static Expr *
under_abs(const Expr *expression)
{
	List *arguments;

	switch (called_function(expression, &arguments))
	{
		case F_ABS_INT2:
		case F_ABS_INT4:
		case F_ABS_INT8:
		case F_ABS_FLOAT4:
		case F_ABS_FLOAT8:
		case F_ABS_NUMERIC:
		case F_INT2ABS:
		case F_INT4ABS:
		case F_INT8ABS:
		case F_FLOAT4ABS:
		case F_FLOAT8ABS:
		case F_NUMERIC_ABS:
			return linitial(arguments);
		default:
			return NULL;
	}
}

/* The type of keys for both terms of a built-in subtraction; InvalidOid for anything else. */
static Oid
key_type_of_difference(const Expr *expression)
{
	const OpExpr *minus = (const OpExpr *) expression;
	Oid left;
	Oid right;

	if (!IsA(minus, OpExpr) || list_length(minus->args) != 2 ||
		minus->opno >= FirstNormalObjectId || strcmp(get_opname(minus->opno), "-") != 0)
		return InvalidOid;
	op_input_types(minus->opno, &left, &right);
	return common_key_type(left, right);
}

/*
 * lesser <= greater + sign * limit.  The sum is left to the reader of keys, which
 * cannot overflow, and goes to the side that the limit depends on.
 */
static List *
bound_difference(const SideTest *test, Oid key_type, Expr *lesser, Expr *greater, int sign,
				 Expr *limit)
{
	Inequality *inequality = create_inequality(test, OPERAND_SHIFTED, lesser, greater);
	JoinSide shifted = sides_used(test, limit) == USES_BUILD ? BUILD_SIDE : PROBE_SIDE;

	if (inequality == NULL)
		return NIL;
	inequality->order.key_type = key_type;
	inequality->operands[shifted].other = limit;
	inequality->operands[shifted].sign = shifted == inequality->lesser ? -sign : sign;
	return list_make1(inequality);
}

/* "a - b" or "abs(a - b)" is at most the limit, or with a sign of -1 at least that. */
static List *
read_difference(const SideTest *test, Expr *expression, int sign, Expr *limit)
{
	Expr *inside = sign > 0 ? under_abs(expression) : NULL;
	Expr *difference = inside ? inside : expression;
	Oid key_type = key_type_of_difference(difference);

	if (!OidIsValid(key_type) || sides_used(test, limit) == USES_BOTH)
		return NIL;

	Expr *a = linitial(((OpExpr *) difference)->args);
	Expr *b = lsecond(((OpExpr *) difference)->args);

	if (sign < 0)
		return bound_difference(test, key_type, b, a, -1, limit);
	return list_concat(bound_difference(test, key_type, a, b, 1, limit),
					   inside ? bound_difference(test, key_type, b, a, 1, limit) : NIL);
}

static List *
read_operator(const SideTest *test, Expr *expression)
{
	const OpExpr *clause = (const OpExpr *) expression;
	BtreeOperator btree;

	if (!IsA(clause, OpExpr) || list_length(clause->args) != 2 ||
		!btree_operator_find(clause->opno, &btree) || !op_strict(clause->opno))
		return NIL;
	if (btree.strategy == BTEqualStrategyNumber)
	{
		List *both = list_concat(read_comparison(test, clause, &btree, 0),
								 read_comparison(test, clause, &btree, 1));

		return list_length(both) == 2 ? both : NIL;
	}

	int lesser = btree.strategy > BTEqualStrategyNumber;
	Expr *low = list_nth(clause->args, lesser);
	Expr *high = list_nth(clause->args, !lesser);
	List *found = read_comparison(test, clause, &btree, lesser);

	if (found != NIL || clause->opno >= FirstNormalObjectId)
		return found;
	found = read_difference(test, low, 1, high);
	return found != NIL ? found : read_difference(test, high, -1, low);
}

/* One of the alternatives of an OR, split into what its terms say. */
typedef struct Arm
{
	List *inequalities;
	List *one_sided[SIDE_COUNT];
	bool has_other_terms;
} Arm;

static List *read_clause(const SideTest *test, Expr *clause);

static Arm *
read_arm(const SideTest *test, Expr *expression)
{
	Arm *arm = palloc0(sizeof *arm);
	ListCell *cell;

	foreach (cell, make_ands_implicit(expression))
	{
		int uses = sides_used(test, lfirst(cell));
		List *found = uses == USES_BOTH ? read_clause(test, lfirst(cell)) : NIL;
		JoinSide side = uses == USES_BUILD ? BUILD_SIDE : PROBE_SIDE;

		if (uses != USES_BOTH)
			arm->one_sided[side] = lappend(arm->one_sided[side], lfirst(cell));
		else if (found == NIL || !((Inequality *) linitial(found))->is_exact)
			arm->has_other_terms = true;
		arm->inequalities = list_concat(arm->inequalities, found);
	}
	return arm;
}

static bool
arm_has(const Arm *arm, const Inequality *wanted)
{
	ListCell *cell;

	foreach (cell, arm->inequalities)
	{
		const Inequality *other = lfirst(cell);

		if (other->lesser == wanted->lesser && other->is_strict == wanted->is_strict &&
			key_order_equal(&other->order, &wanted->order) &&
			operand_equal(&other->operands[BUILD_SIDE], &wanted->operands[BUILD_SIDE]) &&
			operand_equal(&other->operands[PROBE_SIDE], &wanted->operands[PROBE_SIDE]))
			return true;
	}
	return false;
}

/* Lets the rows pass that the arm's one-sided terms pick.  False if it has no such terms. */
static bool
waive(Inequality *inequality, const Arm *arm)
{
	JoinSide side = arm->one_sided[BUILD_SIDE] != NIL ? BUILD_SIDE : PROBE_SIDE;
	Expr **waiver = &inequality->operands[side].waiver;

	if (arm->one_sided[side] == NIL)
		return false;

	Expr *terms = make_ands_explicit(arm->one_sided[side]);

	*waiver = *waiver ? make_orclause(list_make2(*waiver, terms)) : terms;
	return true;
}

static int
compare_arms(const ListCell *a, const ListCell *b)
{
	return list_length(((Arm *) lfirst(b))->inequalities) -
		   list_length(((Arm *) lfirst(a))->inequalities);
}

/*
 * (A AND B) OR (A AND w) implies A, and B OR w.  So each inequality of the
 * fullest arm holds, unless an arm that lacks it applies.  That is all the OR
 * says if every other arm lacks the same ones, and has one side's terms instead.
 */
static List *
read_alternatives(const SideTest *test, const BoolExpr *clause)
{
	List *arms = NIL;
	List *implied = NIL;
	ListCell *cell;

	foreach (cell, clause->args)
		arms = lappend(arms, read_arm(test, lfirst(cell)));
	list_sort(arms, compare_arms);

	const Arm *fullest = linitial(arms);
	bool is_exact = !fullest->has_other_terms && fullest->one_sided[BUILD_SIDE] == NIL &&
					fullest->one_sided[PROBE_SIDE] == NIL;

	arms = list_delete_first(arms);
	foreach (cell, fullest->inequalities)
	{
		Inequality *inequality =
			memcpy(palloc(sizeof(Inequality)), lfirst(cell), sizeof(Inequality));
		bool holds = true;
		int lacking = 0;
		ListCell *arm;

		foreach (arm, arms)
			if (!arm_has(lfirst(arm), lfirst(cell)))
			{
				holds &= waive(inequality, lfirst(arm));
				lacking++;
			}
		is_exact &= holds && (lacking == 0 || lacking == list_length(arms));
		if (holds)
			implied = lappend(implied, inequality);
	}
	foreach (cell, arms)
	{
		const Arm *arm = lfirst(cell);
		ListCell *term;

		is_exact &= !arm->has_other_terms &&
					(arm->one_sided[BUILD_SIDE] == NIL || arm->one_sided[PROBE_SIDE] == NIL);
		foreach (term, arm->inequalities)
			is_exact &= arm_has(fullest, lfirst(term));
	}
	foreach (cell, implied)
		((Inequality *) lfirst(cell))->is_exact = is_exact;
	return implied;
}

static List *
read_clause(const SideTest *test, Expr *clause)
{
	return is_orclause(clause) ? read_alternatives(test, (BoolExpr *) clause)
							   : read_operator(test, clause);
}

List *
inequalities_of_clause(const SideTest *test, Expr *clause, int position)
{
	List *found = read_clause(test, clause);
	ListCell *cell;

	foreach (cell, found)
		((Inequality *) lfirst(cell))->clause = position;
	return found;
}

/*
 * How likely two inequalities are to be the two sides of one window or one
 * interval; 0 if they cannot be.  A wrong guess costs time, and no rows.
 */
static int
affinity(const Inequality *a, const Inequality *b)
{
	if (a->lesser == b->lesser || !key_order_equal(&a->order, &b->order))
		return 0;
	if (equal(a->operands[BUILD_SIDE].value, b->operands[BUILD_SIDE].value))
		return 4;
	if (equal(a->operands[PROBE_SIDE].value, b->operands[PROBE_SIDE].value))
		return 3;
	return abs(a->clause - b->clause) <= 1 ? 2 : 1;
}

static void
add_to_dimension(Dimension *dimension, const Inequality *inequality)
{
	JoinSide lesser = inequality->lesser;

	dimension->operands[lesser][LOWER_END] = inequality->operands[lesser];
	dimension->operands[!lesser][UPPER_END] = inequality->operands[!lesser];
	dimension->is_strict[lesser == PROBE_SIDE ? LOWER_END : UPPER_END] = inequality->is_strict;
	dimension->order = inequality->order;
	dimension->is_exact &= inequality->is_exact;
	dimension->clauses = bms_add_member(dimension->clauses, inequality->clause);
}

List *
pair_inequalities(List *inequalities)
{
	List *dimensions = NIL;

	while (inequalities != NIL)
	{
		Inequality *pair[2] = {linitial(inequalities), NULL};
		Dimension *dimension = palloc(sizeof *dimension);
		int best = 0;
		ListCell *a;
		ListCell *b;

		foreach (a, inequalities)
			foreach (b, inequalities)
				if (affinity(lfirst(a), lfirst(b)) > best)
				{
					best = affinity(lfirst(a), lfirst(b));
					pair[0] = lfirst(a);
					pair[1] = lfirst(b);
				}
		*dimension =
			(Dimension){.is_comparison = true, .relation = RELATION_BOUNDS, .is_exact = true};
		for (int i = 0; i < 2 && pair[i]; i++)
		{
			add_to_dimension(dimension, pair[i]);
			inequalities = list_delete_ptr(inequalities, pair[i]);
		}
		dimensions = lappend(dimensions, dimension);
	}
	return dimensions;
}
