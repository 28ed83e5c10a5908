#include "trees/windowing/interval_pst.h"

#include "core/format/simd.h"

/* The pieces that have some length, in the order of their centres. */
static Ordering
order_by_centre(const Draft *draft, uint32_t axis, const Members *members)
{
	uint32_t *centres = NEW_ARRAY(uint32_t, draft->all.count);

	for (uint32_t i = 0; i < members->count; i++)
	{
		uint32_t piece = members->pieces[i];
		uint32_t hi = draft->hi[axis][piece];
		uint32_t height = bit_width((draft->lo[axis][piece] ^ hi) / 2);

		centres[piece] = hi >> height << height;
	}

	Ordering ordering = members_order(members, centres);

	host_free(centres);
	return ordering;
}

Members
centres_group(Centres *centres, const Draft *draft, uint32_t axis)
{
	Members members = members_by_length(draft, axis, true);
	Ordering sorted = order_by_centre(draft, axis, &members);
	Members nodes = {members.count, sorted.pieces, 0, NEW_ARRAY(uint32_t, members.count + 1)};
	Members used = members_create(members.group_count);

	*centres = (Centres){0};
	for (uint32_t label = 0; label < members.group_count; label++)
	{
		for (uint32_t i = members.starts[label]; i < members.starts[label + 1]; i++)
		{
			uint32_t centre = sorted.keys[i];

			if (i > members.starts[label] && centre == sorted.keys[used.count - 1])
				continue;
			centres->heights |= centre & -centre;
			nodes.starts[used.count] = i;
			sorted.keys[used.count++] = centre;
		}
		used.starts[label + 1] = used.count;
	}
	nodes.group_count = used.count;
	nodes.starts[used.count] = members.count;
	tally_build(&centres->used, draft->writer, &used, sorted.keys);

	members_free(&used);
	host_free(sorted.keys);
	members_free(&members);
	return nodes;
}

void
centres_finish(Centres *centres, const Draft *draft, uint32_t axis, const Members *nodes)
{
	Writer *writer = draft->writer;

	centres->node_starts = write_packed(writer, nodes->starts, nodes->group_count + 1);
	pst_build(&centres->first_starts, writer, draft->lo[axis], nodes->pieces, nodes->count,
			  AT_MOST);
	pst_build(&centres->last_ends, writer, draft->hi[axis], nodes->pieces, nodes->count, AT_LEAST);
}

void
centres_transfer(Centres *centres, Directory *directory)
{
	TRANSFER(directory, centres->heights, UINT32_MAX);
	tally_transfer(&centres->used, directory);
	transfer_column(directory, &centres->node_starts);
	pst_transfer(&centres->first_starts, directory);
	pst_transfer(&centres->last_ends, directory);
}

uint32_t
centres_path(const Centres *centres, const PieceList *list, uint32_t axis, uint32_t cell,
			 const Search *search, Branch path[MAX_BRANCHES])
{
	HalfOpen reaching = {list, &search->pieces->hi[axis], AT_LEAST, cell};
	HalfOpen started = {list, &search->pieces->lo[axis], AT_MOST, cell - 1};
	uint32_t length = 0;

	/* The way down ends at the cell's own border. */
	FOR_EACH_BIT (height, centres->heights & (cell | -cell))
	{
		uint32_t centre = (cell >> height | 1) << height;
		uint32_t node = counting_finish(counting_below(&centres->used, search->label, centre));

		if (counting_finish(counting_at_most(&centres->used, search->label, centre)) == node)
			continue;

		Slice members = column_slice(&centres->node_starts, node);

		path[length++] = centre <= cell ? (Branch){members, &centres->last_ends, reaching}
										: (Branch){members, &centres->first_starts, started};
	}
	return length;
}
