#include "trees/rtree/rtree.h"

#include "core/search/visit_budget.h"
#include "trees/rtree/rtree_nodes.h"

/* The nodes that a search may visit for each level, before any matches. */
#define NODES_PER_LEVEL 12

/* The tree is of no use if an average point lies in more leaves than this. */
#define MAX_USEFUL_OVERLAP 64

typedef struct RTree
{
	PieceList pieces;
	RTreeNodes boxes;
} RTree;

typedef struct Descent
{
	const RTree *tree;
	Search *search;
	VisitBudget budget;
} Descent;

bool
leaves_overlap_at_most(const BuildInput *input, double limit)
{
	double whole = 1;
	double covered = 0;
	uint32_t greatest[MAX_AXES] = {0};

	for (uint32_t first = 0; first < input->all.count; first += NODE_SIZE)
	{
		double volume = 1;

		for (uint32_t axis = 0; axis < input->axis_count; axis++)
		{
			Bounds leaf = bounds_of(input->lo[axis] + first, input->hi[axis] + first,
									LESSER(NODE_SIZE, input->all.count - first));

			volume *= leaf.greatest - leaf.least;
			greatest[axis] = GREATER(greatest[axis], leaf.greatest);
		}
		covered += volume;
	}
	for (uint32_t axis = 0; axis < input->axis_count; axis++)
		whole *= greatest[axis];
	return covered <= whole * limit;
}

static void *
build_rtree(const BuildInput *input, int options)
{
	if ((options & RTREE_IF_USEFUL) && !leaves_overlap_at_most(input, MAX_USEFUL_OVERLAP))
		return NULL;

	RTree *tree = NEW_ZEROED(RTree, 1);

	pieces_copy_long_segments(input);
	rtree_nodes_build(&tree->boxes, input);
	piece_list_build(&tree->pieces, input, NULL, input->all.count, LIST_SUMS | LIST_BEST);
	return tree;
}

static void *
serde_rtree(void *state, const Pieces *pieces, Directory *directory)
{
	RTree *tree = serde_struct(directory, state, sizeof(RTree));

	piece_list_serde(&tree->pieces, directory);
	rtree_nodes_serde(&tree->boxes, pieces->count, directory);
	return tree;
}

static bool
search_node(Descent *descent, uint32_t level, uint32_t node)
{
	Search *search = descent->search;
	const Region *region = &search->region;
	ColumnView boxes = {&descent->tree->boxes.levels[level], NULL};
	uint32_t axis_count = search->pieces->axis_count;
	uint32_t bits = (level + 1) * NODE_BITS;
	uint32_t meeting = rtree_children_in(search->group, level, node);
	uint32_t inside = meeting;

	for (uint32_t axis = 0; meeting && axis < axis_count; axis++)
	{
		uint32_t lo = rtree_node_offset(node, axis, axis_count);
		uint32_t hi = lo + NODE_SIZE;

		meeting &= view_at_most(boxes, lo, NODE_SIZE, region->max[axis]) &
				   view_at_least(boxes, hi, NODE_SIZE, region->min[axis]);
		if (inside &= meeting)
			inside &= view_at_least(boxes, lo, NODE_SIZE, region->min[axis]) &
					  view_at_most(boxes, hi, NODE_SIZE, region->max[axis]);
	}

	FOR_EACH_BIT (bit, meeting & ~inside)
		if (level == 0)
			search_prefetch_scan(search, (node * NODE_SIZE + bit) * NODE_SIZE);
		else
			rtree_nodes_prefetch(&descent->tree->boxes, level - 1, node * NODE_SIZE + bit,
								 axis_count);
	FOR_EACH_BIT (bit, meeting)
	{
		uint32_t child = node * NODE_SIZE + bit;
		Slice pieces = slice_clip((Slice){child << bits, (child + 1) << bits}, search->group);

		if (search_is_done(search))
			return true;
		if (!budget_visit(&descent->budget, search))
			return false;
		if (inside >> bit & 1)
			search_add_run(search, &descent->tree->pieces, pieces);
		else if (level == 0)
			search_scan(search, &all_pieces, pieces);
		else if (!search_node(descent, level - 1, child))
			return false;
	}
	return true;
}

static bool
search_rtree(const void *state, Search *search)
{
	const RTree *tree = state;
	Descent descent = {.tree = tree, .search = search};

	/* On two axes, the next tree counts all but sloped segments without finding them. */
	if (search->goal == GOAL_COUNT && search->pieces->axis_count == 2 && !search->sloped &&
		search->next_tree && search_is_overlap(search))
		return false;

	/* No other tree prunes for the other relations, or spares the visits to sloped segments. */
	descent.budget = (VisitBudget){
		.nodes = search_is_overlap(search) ? NODES_PER_LEVEL * tree->boxes.depth : UINT32_MAX,
		.per_match = search->goal == GOAL_LIST || search->sloped ? NODES_PER_MATCH : 0};
	return search_node(&descent, tree->boxes.depth - 1, 0);
}

const TreeOps rtree_ops = {.min_axes = 2,
						   .max_axes = MAX_AXES,
						   .build = build_rtree,
						   .serde = serde_rtree,
						   .search = search_rtree};
