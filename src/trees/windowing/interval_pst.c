#include "trees/windowing/interval_pst.h"

#include "core/format/simd.h"

/* The pieces that have some length, in the order of their centres. */
static Ordering
order_by_centre(const BuildInput *input, uint32_t axis, const PieceGroups *groups)
{
	uint32_t *interval_nodes = NEW_ARRAY(uint32_t, input->all.count);

	for (uint32_t i = 0; i < groups->count; i++)
	{
		uint32_t piece = groups->pieces[i];
		uint32_t hi = input->hi[axis][piece];
		uint32_t height = bit_width((input->lo[axis][piece] ^ hi) / 2);

		interval_nodes[piece] = hi >> height << height;
	}

	Ordering ordering = groups_order(groups, interval_nodes);

	host_free(interval_nodes);
	return ordering;
}

PieceGroups
interval_nodes_group(IntervalNodes *interval_nodes, const BuildInput *input, uint32_t axis)
{
	PieceGroups groups = groups_by_length(input, axis, true);
	Ordering sorted = order_by_centre(input, axis, &groups);
	PieceGroups nodes = {groups.count, sorted.pieces, 0, NEW_ARRAY(uint32_t, groups.count + 1)};
	PieceGroups used = groups_create(groups.group_count);

	*interval_nodes = (IntervalNodes){0};
	for (uint32_t label = 0; label < groups.group_count; label++)
	{
		for (uint32_t i = groups.starts[label]; i < groups.starts[label + 1]; i++)
		{
			uint32_t centre = sorted.keys[i];

			if (i > groups.starts[label] && centre == sorted.keys[used.count - 1])
				continue;
			interval_nodes->heights |= centre & -centre;
			nodes.starts[used.count] = i;
			sorted.keys[used.count++] = centre;
		}
		used.starts[label + 1] = used.count;
	}
	nodes.group_count = used.count;
	nodes.starts[used.count] = groups.count;
	rank_table_build(&interval_nodes->used, input->writer, &used, sorted.keys);

	groups_free(&used);
	host_free(sorted.keys);
	groups_free(&groups);
	return nodes;
}

void
interval_nodes_finish(IntervalNodes *interval_nodes, const BuildInput *input, uint32_t axis,
					  const PieceGroups *nodes)
{
	Writer *writer = input->writer;

	interval_nodes->node_starts = write_packed(writer, nodes->starts, nodes->group_count + 1);
	pst_build(&interval_nodes->first_starts, writer, input->lo[axis], nodes->pieces, nodes->count,
			  AT_MOST);
	pst_build(&interval_nodes->last_ends, writer, input->hi[axis], nodes->pieces, nodes->count,
			  AT_LEAST);
}

void
interval_nodes_serde(IntervalNodes *interval_nodes, Directory *directory)
{
	SERDE(directory, interval_nodes->heights, UINT32_MAX);
	rank_table_serde(&interval_nodes->used, directory);
	serde_column(directory, &interval_nodes->node_starts);
	pst_serde(&interval_nodes->first_starts, directory);
	pst_serde(&interval_nodes->last_ends, directory);
}

uint32_t
interval_nodes_path(const IntervalNodes *interval_nodes, const PieceList *list, uint32_t axis,
					uint32_t cell, const Search *search, Branch path[MAX_BRANCHES])
{
	PstQuery reaching = {list, &search->pieces->hi[axis], AT_LEAST, cell};
	PstQuery started = {list, &search->pieces->lo[axis], AT_MOST, cell - 1};
	uint32_t length = 0;

	/* The way down ends at the cell's own border. */
	FOR_EACH_BIT (height, interval_nodes->heights & (cell | -cell))
	{
		uint32_t centre = (cell >> height | 1) << height;
		uint32_t node =
			rank_lookup_finish(rank_lookup_below(&interval_nodes->used, search->label, centre));

		if (rank_lookup_finish(rank_lookup_at_most(&interval_nodes->used, search->label, centre)) ==
			node)
			continue;

		Slice groups = column_slice(&interval_nodes->node_starts, node);

		path[length++] = centre <= cell ? (Branch){groups, &interval_nodes->last_ends, reaching}
										: (Branch){groups, &interval_nodes->first_starts, started};
	}
	return length;
}
