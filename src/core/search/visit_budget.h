/*
 * The nodes that a tree with no bound may visit before it leaves a search to
 * the next tree.  They come to what that one would spend, within a factor.
 */
#ifndef GEOMQ_VISIT_BUDGET_H
#define GEOMQ_VISIT_BUDGET_H

#include "core/search/tree_ops.h"

#define NODES_PER_MATCH 2
#define NODES_PER_DETOUR 2

typedef struct Allowance
{
	uint64_t nodes;
	uint64_t per_match;
	uint64_t visited;
	bool has_detours; /* finding them is a search too, so it waits until they are needed */
} Allowance;

static inline bool
allowance_holds(const Allowance *allowance, const Search *search)
{
	return allowance->visited <= allowance->nodes + allowance->per_match * search->count;
}

/* False if it is time to give up. */
static inline bool
allowance_visit(Allowance *allowance, const Search *search)
{
	const Tree *next = search->next_tree;

	allowance->visited++;
	if (LIKELY(allowance_holds(allowance, search)) || !next)
		return true;
	if (next->kind->detours && !allowance->has_detours)
		allowance->nodes += NODES_PER_DETOUR * next->kind->detours(next->state, search);
	allowance->has_detours = true;
	return allowance_holds(allowance, search);
}

#endif
