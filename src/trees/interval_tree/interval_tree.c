#include "trees/interval_tree/interval_tree.h"

#define MAX_PATH 32

/* A node that may hold intervals over a cell. */
typedef struct PathNode
{
	Slice intervals; /* its part of both lists */
	bool passed; /* the cell is at or past the centre, so all have started; else none has ended */
} PathNode;

/* The number of starts up to the cell, given that the one at "known" is among them. */
static uint32_t
starts_up_to(const uint32_t *starts, uint32_t known, uint32_t end, uint32_t cell)
{
	uint32_t stride = 1;

	while (known + stride < end && starts[known + stride] <= cell)
	{
		known += stride;
		stride *= 2;
	}
	while ((stride /= 2) > 0)
		if (known + stride < end && starts[known + stride] <= cell)
			known += stride;
	return known + 1;
}

/*
 * The intervals of each node, in the order of their starts.
 *
 * The interval at position i contains the centres of nodes i + 1 to "last".
 * The highest is the one with the most trailing zeros: "last", cleared below
 * the top bit in which it differs from i.  That bit's number is its height.
 */
static PieceGroups
assign_to_nodes(const PieceGroups *groups, const Ordering *by_lo, const uint32_t *hi)
{
	PieceGroups nodes = groups_create(groups->count);
	uint32_t *node_of = NEW_ARRAY(uint32_t, groups->count);

	for (uint32_t group = 0; group < groups->group_count; group++)
		for (uint32_t i = groups->starts[group], end = groups->starts[group + 1]; i < end; i++)
		{
			uint32_t last = starts_up_to(by_lo->keys, i, end, hi[piece_at(by_lo->pieces, i)]);
			uint32_t height = bit_width((i ^ last) / 2);

			poll_sometimes(i);
			node_of[i] = (last >> height << height) - 1;
			ASSERT(i <= node_of[i] && node_of[i] < last);
			nodes.starts[node_of[i] + 2]++;
		}
	groups_reserve(&nodes);
	for (uint32_t i = 0; i < groups->count; i++)
		groups_place(&nodes, node_of[i], piece_at(by_lo->pieces, i));
	host_free(node_of);
	return nodes;
}

/* The path to a cell before which the group's starts end at "started".  Returns its length. */
static uint32_t
interval_path(const Column *node_starts, Slice group, uint32_t started, PathNode path[MAX_PATH])
{
	uint32_t length = 0;

	if (started <= group.from)
		return 0;
	for (uint32_t height = (uint32_t) __builtin_ctz(started); height < bit_width(group.to);
		 height++)
	{
		uint32_t node = (started >> height | 1) << height;

		if (node <= group.from || node > group.to)
			continue;
		path[length] = (PathNode){column_slice(node_starts, node - 1), node <= started};
		length += slice_size(path[length].intervals) > 0;
	}
	return length;
}

IntervalTree *
interval_tree_build(const BuildInput *input, const EndpointsInput *sorted)
{
	IntervalTree *tree = NEW_ZEROED(IntervalTree, 1);
	const uint32_t *hi = input->hi[sorted->axis];
	PieceGroups nodes = assign_to_nodes(sorted->groups, &sorted->by_lo, hi);
	uint32_t *reversed = NEW_ARRAY(uint32_t, input->all.count);

	for (uint32_t piece = 0; piece < input->all.count; piece++)
		reversed[piece] = ~hi[piece];

	Ordering by_end = groups_order(&nodes, reversed);

	tree->node_starts = write_packed(input->writer, nodes.starts, nodes.group_count + 1);
	piece_list_build(&tree->first_start_first, input, nodes.pieces, nodes.count, LIST_BEST);
	piece_list_build(&tree->last_end_first, input, by_end.pieces, nodes.count, LIST_BEST);
	ordering_free(&by_end);
	host_free(reversed);
	groups_free(&nodes);
	return tree;
}

void
interval_tree_serde(IntervalTree *tree, Directory *directory)
{
	serde_column(directory, &tree->node_starts);
	piece_list_serde(&tree->first_start_first, directory);
	piece_list_serde(&tree->last_end_first, directory);
}

void
interval_tree_stab(const IntervalTree *tree, uint32_t axis, Slice group, uint32_t started,
				   Search *search)
{
	PathNode path[MAX_PATH];
	uint32_t length = interval_path(&tree->node_starts, group, started, path);

	for (const PathNode *node = path; node < path + length; node++)
	{
		const PieceList *list = node->passed ? &tree->last_end_first : &tree->first_start_first;
		const Column *cells = node->passed ? &search->pieces->hi[axis] : &search->pieces->lo[axis];
		uint32_t end = gallop(piece_list_view(list, cells), node->intervals,
							  search->region.min[axis], !node->passed);

		search_add_run(search, list, (Slice){node->intervals.from, end});
	}
}
