#include "trees/box_tree.h"

#include "trees/vector.h"

/* The nodes that a search may visit. */
#define NODES_PER_LEVEL 12
#define NODES_PER_MATCH 2

/* The tree is of no use if an average point lies in more leaves than this. */
#define MAX_USEFUL_OVERLAP 64

/*
 * Level 0 bounds blocks of 16 pieces, level 1 blocks of those, and so on.  A
 * node is, for each axis, its children's least cells and then their greatest.
 */
typedef struct BoxTree
{
	PieceList pieces;
	uint32_t depth;
	Column levels[MAX_LEVELS];
} BoxTree;

typedef struct Descent
{
	const BoxTree *tree;
	Search *search;
	uint64_t visited;
	uint64_t allowed;
	uint64_t allowed_per_match;
} Descent;

static inline uint32_t
node_offset(uint32_t node, uint32_t axis, uint32_t axis_count)
{
	return (node * axis_count + axis) * 2 * NODE_SIZE;
}

static inline uint32_t
box_offset(uint32_t box, uint32_t axis, uint32_t axis_count)
{
	return node_offset(box / NODE_SIZE, axis, axis_count) + box % NODE_SIZE;
}

/* Bounds "count" pieces, or if "below" is given that many of its boxes. */
static uint32_t *
bound_level(const Draft *draft, const uint32_t *below, uint32_t count, uint32_t *size)
{
	uint32_t axis_count = draft->axis_count;
	uint32_t box_count = divide_up(count, NODE_SIZE);

	*size = node_offset(divide_up(box_count, NODE_SIZE), 0, axis_count);

	uint32_t *level = NEW_ZEROED(uint32_t, *size);

	for (uint32_t axis = 0; axis < axis_count; axis++)
		for (uint32_t box = 0; box < box_count; box++)
		{
			size_t first = (size_t) box * NODE_SIZE;
			const uint32_t *lo =
				below ? below + node_offset(box, axis, axis_count) : draft->lo[axis] + first;
			const uint32_t *hi = below ? lo + NODE_SIZE : draft->hi[axis] + first;
			uint32_t least = UINT32_MAX;
			uint32_t greatest = 0;

			for (size_t i = 0; i < LESSER(NODE_SIZE, count - first); i++)
			{
				least = LESSER(least, lo[i]);
				greatest = GREATER(greatest, hi[i]);
			}
			level[box_offset(box, axis, axis_count)] = least;
			level[box_offset(box, axis, axis_count) + NODE_SIZE] = greatest;
		}
	return level;
}

static bool
is_useful(const Draft *draft, const uint32_t *leaves, uint32_t leaf_count)
{
	double whole = 1;
	double covered = 0;
	uint32_t greatest[MAX_AXES] = {0};

	for (uint32_t leaf = 0; leaf < leaf_count; leaf++)
	{
		double volume = 1;

		for (uint32_t axis = 0; axis < draft->axis_count; axis++)
		{
			const uint32_t *lo = leaves + box_offset(leaf, axis, draft->axis_count);

			volume *= lo[NODE_SIZE] - lo[0];
			greatest[axis] = GREATER(greatest[axis], lo[NODE_SIZE]);
		}
		covered += volume;
	}
	for (uint32_t axis = 0; axis < draft->axis_count; axis++)
		whole *= greatest[axis];
	return covered <= whole * MAX_USEFUL_OVERLAP;
}

static void *
build_box_tree(const Draft *draft, int options)
{
	BoxTree *tree = NEW_ZEROED(BoxTree, 1);
	uint32_t count = draft->all.count;
	uint32_t *below = NULL;

	do
	{
		uint32_t size;
		uint32_t *level = bound_level(draft, below, count, &size);

		count = divide_up(count, NODE_SIZE);
		if (below)
			host_free(below);
		else if ((options & BOX_TREE_IF_USEFUL) && !is_useful(draft, level, count))
			return NULL;
		tree->levels[tree->depth++] = write_unpacked(draft->writer, level, size, sizeof(*level));
		below = level;
	} while (count > NODE_SIZE);

	host_free(below);
	piece_list_build(&tree->pieces, draft, NULL, draft->all.count, LIST_SUMS | LIST_BEST);
	return tree;
}

static void *
transfer_box_tree(void *part, const Pieces *pieces, Directory *directory)
{
	BoxTree *tree = transfer_part(directory, part, sizeof(BoxTree));

	piece_list_transfer(&tree->pieces, directory);
	tree->depth = pieces->count <= NODE_SIZE ? 1 : (bit_width(pieces->count - 1) - 1) / NODE_BITS;
	for (uint32_t level = 0; level < tree->depth; level++)
		transfer_unpacked(directory, &tree->levels[level], sizeof(uint32_t));
	return tree;
}

/* The children of a node that hold pieces of the group, which meets the node. */
static inline uint32_t
children_in_group(Slice group, uint32_t node, uint32_t child_bits)
{
	uint32_t base = node * NODE_SIZE;
	uint32_t first = GREATER(group.from >> child_bits, base) - base;
	uint32_t last = LESSER((group.to - 1) >> child_bits, base + NODE_SIZE - 1) - base;

	return (2U << last) - (1U << first);
}

static bool
search_node(Descent *descent, uint32_t level, uint32_t node)
{
	Search *search = descent->search;
	const Region *region = &search->region;
	ColumnView boxes = {&descent->tree->levels[level], NULL};
	uint32_t axis_count = search->pieces->axis_count;
	uint32_t bits = (level + 1) * NODE_BITS;
	uint32_t meeting = children_in_group(search->group, node, bits);
	uint32_t inside = meeting;

	for (uint32_t axis = 0; meeting && axis < axis_count; axis++)
	{
		uint32_t lo = node_offset(node, axis, axis_count);
		uint32_t hi = lo + NODE_SIZE;

		meeting &= view_at_most(boxes, lo, NODE_SIZE, region->max[axis]) &
				   view_at_least(boxes, hi, NODE_SIZE, region->min[axis]);
		if (inside &= meeting)
			inside &= view_at_least(boxes, lo, NODE_SIZE, region->min[axis]) &
					  view_at_most(boxes, hi, NODE_SIZE, region->max[axis]);
	}

	FOR_EACH_BIT (bit, meeting)
	{
		uint32_t child = node * NODE_SIZE + bit;
		Slice pieces = slice_clip((Slice){child << bits, (child + 1) << bits}, search->group);

		if (search_is_done(search))
			return true;
		if (++descent->visited > descent->allowed + search->count * descent->allowed_per_match)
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
search_box_tree(const void *state, Search *search)
{
	const BoxTree *tree = state;
	Descent descent = {.tree = tree, .search = search};

	/* No other tree prunes for the other relations, or spares the visits to sloped segments. */
	descent.allowed = search->last_resort || !search_is_overlap(search)
						  ? UINT32_MAX
						  : NODES_PER_LEVEL * tree->depth;
	descent.allowed_per_match = search->goal == GOAL_LIST || search->sloped ? NODES_PER_MATCH : 0;
	return search_node(&descent, tree->depth - 1, 0);
}

const TreeKind box_tree_kind = {.min_axes = 2,
								.max_axes = MAX_AXES,
								.build = build_box_tree,
								.transfer = transfer_box_tree,
								.search = search_box_tree};
