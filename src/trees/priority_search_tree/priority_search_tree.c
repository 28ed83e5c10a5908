#include "trees/priority_search_tree/priority_search_tree.h"

#include "core/format/simd.h"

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
pst_serde(PrioritySearchTree *tree, Directory *directory)
{
	SERDE(directory, tree->height, MAX_HEIGHT);
	serde_column(directory, &tree->nodes);
}

/* The slice is within one block.  Bit i is for its ith position. */
static inline uint32_t
selected_in(const PstQuery *query, Slice slice)
{
	ColumnView cells = piece_list_view(query->list, query->cells);

	return query->side == AT_LEAST
			   ? view_at_least(cells, slice.from, slice_size(slice), query->limit)
			   : view_at_most(cells, slice.from, slice_size(slice), query->limit);
}

static void
scan_block(const PstQuery *query, Slice slice, const PstFilter *filter, Search *search)
{
	if (slice.from >= slice.to)
		return;
	if (!query->cells)
	{
		search_scan(search, query->list, slice);
		return;
	}

	uint32_t mask = selected_in(query, slice);

	FOR_EACH_BIT (bit, filter ? mask : 0)
		if (!filter->passes(filter->context, slice.from + bit))
			mask &= ~(1U << bit);
	search_add_mask(search, query->list, slice.from, mask);
}

static inline Slice
whole_blocks(Slice slice)
{
	return (Slice){divide_up(slice.from, NODE_SIZE), slice.to / NODE_SIZE};
}

/* The positions before and after the whole blocks. */
static inline void
loose_ends(Slice slice, Slice ends[2])
{
	Slice blocks = whole_blocks(slice);
	uint32_t first_end = LESSER(blocks.from * NODE_SIZE, slice.to);

	ends[0] = (Slice){slice.from, first_end};
	ends[1] = (Slice){GREATER(blocks.to * NODE_SIZE, first_end), slice.to};
}

static inline Slice
block_positions(uint32_t block)
{
	return (Slice){block * NODE_SIZE, (block + 1) * NODE_SIZE};
}

static inline Slice
blocks_under(const PrioritySearchTree *tree, uint32_t node)
{
	uint32_t below = tree->height + 1 - bit_width(node);
	uint32_t first = (node << below) - (1U << tree->height);

	return (Slice){first, first + (1U << below)};
}

/* False if the query selects nothing at or below the node, within these blocks. */
static inline bool
read_node(const PrioritySearchTree *tree, const PstQuery *query, Slice blocks, uint32_t node,
		  uint32_t *block)
{
	uint32_t shift = tree->height + 1;

	if (slice_size(slice_clip(blocks_under(tree, node), blocks)) == 0 || node >= tree->nodes.count)
		return false;

	uint64_t entry = column_get64(&tree->nodes, node);

	*block = ((uint32_t) entry & ((1U << shift) - 1)) - 1;
	return entry > (uint64_t) priority_of(query->limit, query->side) << shift;
}

void
pst_search_filtered(const PrioritySearchTree *tree, const PstQuery *query, Slice slice,
					const PstFilter *filter, Search *search)
{
	Slice blocks = whole_blocks(slice);
	Slice ends[2];
	uint32_t stack[MAX_HEIGHT + 2] = {1};
	uint32_t block;

	ASSERT(!filter || query->cells);
	loose_ends(slice, ends);
	scan_block(query, ends[0], filter, search);
	scan_block(query, ends[1], filter, search);
	for (uint32_t depth = 1; depth > 0 && !search_is_done(search);)
	{
		uint32_t node = stack[--depth];

		if (!read_node(tree, query, blocks, node, &block))
			continue;
		if (slice_has(blocks, block))
			scan_block(query, block_positions(block), filter, search);
		if (node >> tree->height == 0)
		{
			stack[depth++] = 2 * node + 1;
			stack[depth++] = 2 * node;
		}
	}
}

void
pst_search(const PrioritySearchTree *tree, const PstQuery *query, Slice slice, Search *search)
{
	if (slice.from < slice.to)
		pst_search_filtered(tree, query, slice, NULL, search);
}

/* Tests from both ends in turn: all blocks but one lie wholly on one side. */
static void
narrow_by_block(const PstQuery *query, Slice block, const PstFilter *filter, Slice *open)
{
	uint32_t mask = block.from < block.to ? selected_in(query, block) : 0;

	for (bool last = true; mask; last = !last)
	{
		uint32_t bit = last ? bit_width(mask) - 1 : (uint32_t) __builtin_ctz(mask);

		if (filter->passes(filter->context, block.from + bit))
		{
			open->from = block.from + bit + 1;
			mask &= ~((2U << bit) - 1);
		}
		else
		{
			open->to = block.from + bit;
			mask &= (1U << bit) - 1;
		}
	}
}

/*
 * Goes down a level at a time.  Once tested, a node's block is outside the
 * blocks that are still open, so only the two nodes over their ends go on.
 */
uint32_t
pst_partition_point(const PrioritySearchTree *tree, const PstQuery *query, Slice slice,
					const PstFilter *filter)
{
	Slice open = slice;
	Slice ends[2];
	uint32_t nodes[4] = {1};
	uint32_t block;

	ASSERT(query->cells);
	loose_ends(slice, ends);
	narrow_by_block(query, ends[0], filter, &open);
	narrow_by_block(query, slice_clip(ends[1], open), filter, &open);
	for (uint32_t level = 0, count = 1; level <= tree->height && count > 0; level++)
	{
		uint32_t parents[4];
		uint32_t parent_count = 0;

		for (uint32_t i = 0; i < count; i++)
			if (read_node(tree, query, whole_blocks(open), nodes[i], &block))
			{
				if (slice_has(whole_blocks(open), block))
					narrow_by_block(query, block_positions(block), filter, &open);
				parents[parent_count++] = nodes[i];
			}

		Slice blocks = whole_blocks(open);

		count = 0;
		for (uint32_t i = 0; i < parent_count; i++)
			if (slice_has(blocks_under(tree, parents[i]), blocks.from) ||
				slice_has(blocks_under(tree, parents[i]), blocks.to - 1))
			{
				nodes[count++] = 2 * parents[i];
				nodes[count++] = 2 * parents[i] + 1;
			}
	}
	return open.from;
}
