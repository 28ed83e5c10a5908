#include "trees/windowing/interval_pst.h"

#include "core/format/simd.h"

/* A piece's centre is its hi, cleared below the top bit in which that differs from its lo. */
static Ordering
order_by_centre(const BuildInput *input, uint32_t axis, const PieceGroups *groups)
{
	uint32_t *centres = NEW_ARRAY(uint32_t, input->all.count);

	for (uint32_t i = 0; i < groups->count; i++)
	{
		uint32_t piece = groups->pieces[i];
		uint32_t hi = input->hi[axis][piece];
		uint32_t height = bit_width((input->lo[axis][piece] ^ hi) / 2);

		centres[piece] = hi >> height << height;
	}

	Ordering ordering = groups_order(groups, centres);

	host_free(centres);
	return ordering;
}

PieceGroups
interval_nodes_group(IntervalNodes *tree, const BuildInput *input, uint32_t axis)
{
	PieceGroups groups = groups_by_length(input, axis, true);
	Ordering sorted = order_by_centre(input, axis, &groups);
	PieceGroups nodes = {groups.count, sorted.pieces, 0, NEW_ARRAY(uint32_t, groups.count + 1)};
	PieceGroups used = groups_create(groups.group_count);

	*tree = (IntervalNodes){0};
	for (uint32_t label = 0; label < groups.group_count; label++)
	{
		for (uint32_t i = groups.starts[label]; i < groups.starts[label + 1]; i++)
		{
			uint32_t centre = sorted.keys[i];

			if (i > groups.starts[label] && centre == sorted.keys[used.count - 1])
				continue;
			tree->heights |= centre & -centre;
			nodes.starts[used.count] = i;
			sorted.keys[used.count++] = centre;
		}
		used.starts[label + 1] = used.count;
	}
	nodes.group_count = used.count;
	nodes.starts[used.count] = groups.count;
	rank_table_build(&tree->used, input->writer, &used, sorted.keys);

	groups_free(&used);
	host_free(sorted.keys);
	groups_free(&groups);
	return nodes;
}

void
interval_nodes_finish(IntervalNodes *tree, const BuildInput *input, uint32_t axis,
					  const PieceGroups *nodes)
{
	Writer *writer = input->writer;

	tree->node_starts = write_packed(writer, nodes->starts, nodes->group_count + 1);
	pst_build(&tree->first_starts, writer, input->lo[axis], nodes->pieces, nodes->count, AT_MOST);
	pst_build(&tree->last_ends, writer, input->hi[axis], nodes->pieces, nodes->count, AT_LEAST);
}

void
interval_nodes_serde(IntervalNodes *tree, Directory *directory)
{
	SERDE(directory, tree->heights, UINT32_MAX);
	rank_table_serde(&tree->used, directory);
	serde_column(directory, &tree->node_starts);
	pst_serde(&tree->first_starts, directory);
	pst_serde(&tree->last_ends, directory);
}

uint32_t
interval_nodes_path(const IntervalNodes *tree, const PieceList *list, uint32_t axis, uint32_t cell,
					const Search *search, CrossingNode path[MAX_CROSSING_NODES])
{
	PstQuery not_ended = {list, &search->pieces->hi[axis], AT_LEAST, cell};
	PstQuery started = {list, &search->pieces->lo[axis], AT_MOST, cell - 1};
	uint32_t length = 0;

	/* The way down ends at the cell's own border. */
	FOR_EACH_BIT (height, tree->heights & (cell | -cell))
	{
		uint32_t centre = (cell >> height | 1) << height;
		uint32_t node = rank_lookup_finish(rank_lookup_below(&tree->used, search->label, centre));

		if (rank_lookup_finish(rank_lookup_at_most(&tree->used, search->label, centre)) == node)
			continue;

		Slice pieces = column_slice(&tree->node_starts, node);

		path[length++] = centre <= cell ? (CrossingNode){pieces, &tree->last_ends, not_ended}
										: (CrossingNode){pieces, &tree->first_starts, started};
	}
	return length;
}
