#include "postgres.h"

#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"

#include "nodes/conditions/conditions.h"
#include "nodes/conditions/failures.h"
#include "nodes/conditions/inequalities.h"
#include "nodes/conditions/overlaps.h"

/* Sets of positions in the list of clauses. */
typedef struct ClauseUse
{
	Bitmapset *in_trees;
	Bitmapset *unsettled;
	Bitmapset *guards;
} ClauseUse;

/* Rows whose ends are reversed need an axis for each end. */
static int
axes_at_most(const Dimension *dimension)
{
	return dimension_is_plane(dimension) || dimension_can_reverse(dimension) ? 2 : 1;
}

/* A lone inequality rules out far fewer pairs than a bound on both sides does. */
static int
worth(const Dimension *dimension)
{
	const Operand *ends = dimension->operands[BUILD_SIDE];

	if (dimension->is_comparison &&
		(ends[LOWER_END].form == OPERAND_NONE || ends[UPPER_END].form == OPERAND_NONE))
		return 1;
	return dimension_is_plane(dimension) ? 6 : 3;
}

/* A search has one relation for all its axes. */
static Relationship
best_relation(List *dimensions)
{
	int totals[RELATION_BOUNDS + 1] = {0};
	Relationship best = RELATION_BOUNDS;
	ListCell *cell;

	foreach (cell, dimensions)
	{
		const Dimension *dimension = lfirst(cell);

		totals[dimension->relation] += worth(dimension);
		if (totals[dimension->relation] > totals[best])
			best = dimension->relation;
	}
	return best;
}

/* Ties go by position, so that the planner and the executor agree. */
static int
compare_worth(const ListCell *a, const ListCell *b)
{
	const Dimension *first = lfirst(a);
	const Dimension *second = lfirst(b);

	return worth(first) != worth(second)
			   ? worth(second) - worth(first)
			   : bms_next_member(first->clauses, -1) - bms_next_member(second->clauses, -1);
}

static void
choose_dimensions(Conditions *conditions, List *candidates, ClauseUse *use)
{
	int room = MAX_AXES;
	bool took_members = false;
	ListCell *cell;

	conditions->relation = best_relation(candidates);
	list_sort(candidates, compare_worth);
	foreach (cell, candidates)
	{
		Dimension *dimension = lfirst(cell);
		bool fits = dimension->relation == conditions->relation &&
					axes_at_most(dimension) <= room &&
					!(took_members && dimension_has_members(dimension));

		if (!fits || !dimension->is_exact)
			use->unsettled = bms_add_members(use->unsettled, dimension->clauses);
		if (!fits)
			continue;
		use->in_trees = bms_add_members(use->in_trees, dimension->clauses);
		conditions->dimensions = lappend(conditions->dimensions, dimension);
		conditions->axis_count += dimension_is_plane(dimension) ? 2 : 1;
		room -= axes_at_most(dimension);
		took_members |= dimension_has_members(dimension);
	}
}

/* Takes the labels, and returns all dimensions that there could be. */
static List *
read_clauses(Conditions *conditions, const SideTest *test, List *clauses, bool is_wary,
			 ClauseUse *use)
{
	List *dimensions = NIL;
	List *inequalities = NIL;
	ListCell *cell;

	foreach (cell, clauses)
	{
		Expr *clause = lfirst(cell);
		int position = foreach_current_index(cell);
		int uses = sides_used(test, clause);
		Label *label;
		Dimension *dimension;

		/* Keys are worked out once for a row, and not for each pair. */
		if (contain_volatile_functions((Node *) clause) || contain_subplans((Node *) clause))
			continue;
		if (uses != USES_BOTH && !is_prone_to_fail(clause))
		{
			JoinSide side = uses == USES_BUILD ? BUILD_SIDE : PROBE_SIDE;

			conditions->guards[side] = lappend(conditions->guards[side], clause);
			use->guards = bms_add_member(use->guards, position);
		}
		else if ((label = label_of_clause(test, clause)) != NULL)
		{
			conditions->labels = lappend(conditions->labels, label);
			use->in_trees = bms_add_member(use->in_trees, position);
			if (!label_is_exact(label))
				use->unsettled = bms_add_member(use->unsettled, position);
		}
		else if (is_wary && is_prone_to_fail(clause))
			continue;
		else if ((dimension = dimension_of_overlap(test, clause)) != NULL)
		{
			dimension->clauses = bms_make_singleton(position);
			dimensions = lappend(dimensions, dimension);
		}
		else
			inequalities =
				list_concat(inequalities, inequalities_of_clause(test, clause, position));
	}
	return list_concat(dimensions, pair_inequalities(inequalities));
}

static Conditions
sort_clauses(const SideTest *test, List *clauses, bool is_wary)
{
	Conditions conditions = {0};
	ClauseUse use = {0};
	ListCell *cell;

	choose_dimensions(&conditions, read_clauses(&conditions, test, clauses, is_wary, &use), &use);
	foreach (cell, clauses)
	{
		if (bms_is_member(foreach_current_index(cell), use.guards))
			continue;
		if (!bms_is_member(foreach_current_index(cell), use.in_trees))
		{
			conditions.filters = lappend(conditions.filters, lfirst(cell));
			continue;
		}
		conditions.tree_clauses = lappend(conditions.tree_clauses, lfirst(cell));
		if (bms_is_member(foreach_current_index(cell), use.unsettled))
			conditions.rechecks = lappend(conditions.rechecks, lfirst(cell));
	}
	return conditions;
}

/* Keys are worked out for all rows, even those that an equality or a filter was to keep away. */
Conditions
conditions_recognise(const SideTest *test, List *clauses)
{
	Conditions conditions = sort_clauses(test, clauses, false);

	return (conditions.labels != NIL || conditions.filters != NIL) && conditions.axis_count > 0 &&
				   is_prone_to_fail(conditions.tree_clauses)
			   ? sort_clauses(test, clauses, true)
			   : conditions;
}

List *
conditions_inputs(const Conditions *conditions, JoinSide side)
{
	List *inputs = list_copy(conditions->guards[side]);
	ListCell *cell;

	foreach (cell, conditions->labels)
		inputs = lappend(inputs, ((Label *) lfirst(cell))->values[side]);
	foreach (cell, conditions->dimensions)
		for (int end = LOWER_END; end <= UPPER_END; end++)
		{
			const Operand *operand = &((Dimension *) lfirst(cell))->operands[side][end];

			inputs =
				list_concat(inputs, list_make3(operand->value, operand->other, operand->waiver));
		}
	return inputs;
}
