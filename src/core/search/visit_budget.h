/*
 * The nodes that a tree with no bound may visit before it leaves a search to
 * the next tree.  They come to what that one would spend, within a factor.
 */
#ifndef GEOMQ_VISIT_BUDGET_H
#define GEOMQ_VISIT_BUDGET_H

#include "core/search/tree_ops.h"

#define NODES_PER_MATCH 2
#define NODES_PER_EXTRA_SEARCH 2

typedef struct VisitBudget
{
	uint64_t nodes;
	uint64_t per_match;
	uint64_t visited;
	bool has_extra_searches; /* finding them is a search too, so it waits until they are needed */
} VisitBudget;

static inline bool
budget_holds(const VisitBudget *budget, const Search *search)
{
	return budget->visited <= budget->nodes + budget->per_match * search->count;
}

/* False if it is time to give up. */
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
