/*
 * Keeps an R-tree's search within a worst-case bound.
 *
 * An R-tree is fast on everyday data, but some windows make it visit every
 * node.  So an index asks it first and keeps a tree with a bound behind it.
 * The R-tree may visit a fixed number of nodes, and a few more for each match.
 * When those are spent it gives up and the next tree starts afresh, so a search
 * costs at most a constant factor more than that tree alone would.
 */
#ifndef GEOMQ_VISIT_BUDGET_H
#define GEOMQ_VISIT_BUDGET_H

#include "core/search/tree_ops.h"

#define NODES_PER_MATCH 2
#define NODES_PER_EXTRA_SEARCH 2

typedef struct VisitBudget
{
	uint64_t nodes; /* allowed even if nothing matches */
	uint64_t per_match;
	uint64_t visited;

	/* Whether "nodes" allows for them.  Counting them is a search too, so it is put off. */
	bool has_extra_searches;
} VisitBudget;

static inline bool
budget_holds(const VisitBudget *budget, const Search *search)
{
	return budget->visited <= budget->nodes + budget->per_match * search->count;
}

/* Counts a visit.  False if it is time to give up, which it never is for the last tree. */
static inline bool
budget_visit(VisitBudget *budget, const Search *search)
{
	const Tree *next = search->next_tree;

	budget->visited++;
	if (LIKELY(budget_holds(budget, search)) || !next)
		return true;
	if (next->ops->extra_searches && !budget->has_extra_searches)
		budget->nodes += NODES_PER_EXTRA_SEARCH * next->ops->extra_searches(next->state, search);
	budget->has_extra_searches = true;
	return budget_holds(budget, search);
}

#endif
