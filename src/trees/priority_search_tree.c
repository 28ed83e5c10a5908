#include "trees/priority_search_tree.h"

#include "trees/vector.h"

#define MAX_HEIGHT 26

/* Greater is more extreme, on either side. */
static inline uint32_t
priority_of(uint32_t cell, Side side)
{
	return side == AT_LEAST ? cell : ~cell;
}

/* Fills a node from its children, and the child that gave from its own. */
static void
promote(uint64_t *nodes, uint32_t node, uint32_t leaf_count)
{
	while (node < leaf_count)
	{
		uint32_t child = 2 * node + (nodes[2 * node + 1] > nodes[2 * (size_t) node]);

		nodes[node] = nodes[child];
		node = child;
	}
	nodes[node] = 0;
}

void
pst_build(PrioritySearchTree *tree, Writer *writer, const uint32_t *cells, const uint32_t *pieces,
		  uint32_t count, Side side)
{
	uint32_t block_count = count / NODE_SIZE;

	*tree = (PrioritySearchTree){0};
	if (block_count == 0)
		return;
	tree->height = bit_width(block_count - 1);

	uint32_t leaf_count = 1U << tree->height;
	uint64_t *nodes = NEW_ZEROED(uint64_t, 2 * leaf_count);

	for (uint32_t block = 0; block < block_count; block++)
	{
		uint32_t priority = 0;

		poll_sometimes(block);
		for (uint32_t i = block * NODE_SIZE; i < (block + 1) * NODE_SIZE; i++)
			priority = GREATER(priority, priority_of(cells[piece_at(pieces, i)], side));
		nodes[leaf_count + block] = (uint64_t) priority << (tree->height + 1) | (block + 1);
	}
	for (uint32_t node = leaf_count - 1; node > 0; node--)
		promote(nodes, node, leaf_count);

	uint32_t used = 2 * leaf_count;

	while (nodes[used - 1] == 0)
		used--;
	tree->nodes = write_packed64(writer, nodes, used);
	host_free(nodes);
}

void
pst_transfer(PrioritySearchTree *tree, Directory *directory)
{
	TRANSFER(directory, tree->height, MAX_HEIGHT);
	transfer_column(directory, &tree->nodes);
}

/* The slice is within one block. */
static void
scan_block(const HalfOpen *query, Slice slice, Search *search)
{
	uint32_t size = slice_size(slice);

	if (size == 0)
		return;
	if (!query->cells)
	{
		search_scan(search, query->list, slice);
		return;
	}

	ColumnView cells = piece_list_view(query->list, query->cells);

	search_add_mask(search, query->list, slice.from,
					query->side == AT_LEAST ? view_at_least(cells, slice.from, size, query->limit)
											: view_at_most(cells, slice.from, size, query->limit));
}

static void
search_blocks(const PrioritySearchTree *tree, const HalfOpen *query, Slice blocks, Search *search)
{
	uint32_t shift = tree->height + 1;
	uint64_t least = (uint64_t) priority_of(query->limit, query->side) << shift | 1;
	uint32_t stack[MAX_HEIGHT + 2] = {1};

	for (uint32_t depth = 1; depth > 0 && !search_is_done(search);)
	{
		uint32_t node = stack[--depth];
		uint32_t below = shift - bit_width(node);
		uint32_t first = (node << below) - (1U << tree->height);

		if (first >= blocks.to || first + (1U << below) <= blocks.from || node >= tree->nodes.count)
			continue;

		uint64_t entry = column_get64(&tree->nodes, node);
		uint32_t block = ((uint32_t) entry & ((1U << shift) - 1)) - 1;

		if (entry < least)
			continue;
		if (block >= blocks.from && block < blocks.to)
			scan_block(query, (Slice){block * NODE_SIZE, (block + 1) * NODE_SIZE}, search);
		if (below > 0)
		{
			stack[depth++] = 2 * node + 1;
			stack[depth++] = 2 * node;
		}
	}
}

void
pst_search(const PrioritySearchTree *tree, const HalfOpen *query, Slice slice, Search *search)
{
	Slice blocks = {divide_up(slice.from, NODE_SIZE), slice.to / NODE_SIZE};

	if (slice.from >= slice.to)
		return;
	if (blocks.from > blocks.to)
	{
		scan_block(query, slice, search);
		return;
	}
	scan_block(query, (Slice){slice.from, blocks.from * NODE_SIZE}, search);
	scan_block(query, (Slice){blocks.to * NODE_SIZE, slice.to}, search);
	if (blocks.from < blocks.to)
		search_blocks(tree, query, blocks, search);
}
