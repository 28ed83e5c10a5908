#include "trees/windowing/sloped_interval_tree.h"

#include "core/base/sort.h"
#include "core/keys/key.h"

/* A node of up to this many segments is scanned, and so needs no order. */
#define MAX_UNORDERED NODE_SIZE

/* One node at a time, with room for the largest. */
typedef struct NodeSorter
{
	const Segment *segments;
	uint32_t axis;
	Pair *order;
	Pair *scratch;
} NodeSorter;

/* By estimates, where all have a height.  Should they mislead, that will pass for a crossing. */
static void
sort_by_height(const NodeSorter *sorter, uint32_t *pieces, uint32_t count)
{
	uint32_t axis = sorter->axis;
	double ends[2];

	shared_stretch(sorter->segments, pieces, count, axis, ends);

	double middle = LESSER(GREATER(ends[0] / 2 + ends[1] / 2, ends[0]), ends[1]);

	for (uint32_t i = 0; i < count; i++)
	{
		Height height = height_estimate(&sorter->segments[pieces[i]], axis, middle);

		poll_sometimes(i);
		sorter->order[i] = (Pair){key_from_double(height.value).head, pieces[i]};
	}
	sort_pairs(sorter->order, count, sorter->scratch);
	for (uint32_t i = 0; i < count; i++)
		pieces[i] = sorter->order[i].value;
}

/* The end of a segment that lies farther in a direction along the axis. */
static inline const double *
tip_of(const Segment *segment, uint32_t axis, int direction)
{
	return (segment->to[axis] > segment->from[axis]) == (direction > 0) ? segment->to
																		: segment->from;
}

/*
 * Whether neighbours keep their order on one side of the centre.  Two are
 * neighbours once all between them have ended, and the shorter one's tip tells.
 */
static bool
keep_their_order(const NodeSorter *sorter, const uint32_t *pieces, uint32_t count, int direction)
{
	uint32_t axis = sorter->axis;
	uint32_t *uncovered = (uint32_t *) (void *) sorter->scratch; /* each shorter than the last */
	uint32_t depth = 0;

	for (uint32_t i = 0; i < count; i++)
	{
		const Segment *upper = &sorter->segments[pieces[i]];
		const double *upper_tip = tip_of(upper, axis, direction);

		poll_sometimes(i);
		for (; depth > 0; depth--)
		{
			const Segment *lower = &sorter->segments[uncovered[depth - 1]];
			const double *lower_tip = tip_of(lower, axis, direction);
			bool outlasts = direction * lower_tip[axis] > direction * upper_tip[axis];

			if (lower_tip[axis] == upper_tip[axis] ? lower_tip[!axis] > upper_tip[!axis]
				: outlasts ? height_sign(lower, axis, upper_tip[axis], upper_tip[!axis]) > 0
						   : height_sign(upper, axis, lower_tip[axis], lower_tip[!axis]) < 0)
				return false;
			if (outlasts)
				break;
		}
		uncovered[depth++] = pieces[i];
	}
	return true;
}

/* Puts a node in order; false if it has none. */
static bool
order_node(const NodeSorter *sorter, uint32_t *pieces, uint32_t count)
{
	if (count <= MAX_UNORDERED)
		return true;
	host_poll();
	sort_by_height(sorter, pieces, count);
	return keep_their_order(sorter, pieces, count, -1) &&
		   keep_their_order(sorter, pieces, count, 1);
}

PieceGroups
sloped_interval_tree_build(SlopedIntervalTree *tree, const BuildInput *input, uint32_t axis)
{
	PieceGroups nodes = interval_nodes_group(&tree->interval_nodes, input, axis);
	uint32_t largest = groups_largest(&nodes);
	NodeSorter sorter = {input->segments, axis, NEW_ARRAY(Pair, largest), NEW_ARRAY(Pair, largest)};
	PieceGroups left_out = groups_create(1);

	left_out.pieces = NEW_ARRAY(uint32_t, nodes.count);
	nodes.count = 0;
	for (uint32_t node = 0, from = 0; node < nodes.group_count; node++)
	{
		uint32_t size = nodes.starts[node + 1] - from;
		PieceGroups *home = order_node(&sorter, nodes.pieces + from, size) ? &nodes : &left_out;

		memmove(home->pieces + home->count, nodes.pieces + from, size * sizeof(*nodes.pieces));
		home->count += size;
		nodes.starts[node + 1] = nodes.count;
		from += size;
	}
	left_out.starts[1] = left_out.count;

	piece_list_build(&tree->list, input, nodes.pieces, nodes.count, LIST_PLAIN);
	interval_nodes_finish(&tree->interval_nodes, input, axis, &nodes);
	host_free(sorter.scratch);
	host_free(sorter.order);
	groups_free(&nodes);
	return left_out;
}

void
sloped_interval_tree_serde(SlopedIntervalTree *tree, Directory *directory)
{
	interval_nodes_serde(&tree->interval_nodes, directory);
	piece_list_serde(&tree->list, directory);
}

typedef struct EdgeSearch
{
	const SlopedIntervalTree *tree;
	const WindowEdge *edge;
	const Search *search;
	uint32_t above; /* the first position seen so far to pass above the edge */
} EdgeSearch;

static inline Segment
segment_at(const EdgeSearch *query, uint32_t position)
{
	return piece_segment(query->search->pieces, piece_list_get(&query->tree->list, position));
}

static bool
is_below(void *context, uint32_t position)
{
	EdgeSearch *query = context;
	Segment segment = segment_at(query, position);

	if (passes_below(&segment, query->edge))
		return true;
	if (passes_above(&segment, query->edge))
		query->above = LESSER(query->above, position);
	return false;
}

static bool
is_not_above(void *context, uint32_t position)
{
	const EdgeSearch *query = context;
	Segment segment = segment_at(query, position);

	return !passes_above(&segment, query->edge);
}

static bool
enters(void *context, uint32_t position)
{
	const EdgeSearch *query = context;
	Segment segment = segment_at(query, position);

	return enters_through(&segment, query->edge, &query->search->window);
}

void
sloped_interval_tree_search(const SlopedIntervalTree *tree, const WindowEdge *edge, Search *search)
{
	/* What enters through an edge crosses the border on its outer side. */
	uint32_t cell = edge->cell + (edge->entry == ENTERS_ABOVE);
	CrossingNode path[MAX_CROSSING_NODES];
	uint32_t length =
		interval_nodes_path(&tree->interval_nodes, &tree->list, edge->axis, cell, search, path);

	for (CrossingNode *node = path; node < path + length && !search_is_done(search); node++)
	{
		Slice meeting = node->pieces;
		EdgeSearch query = {tree, edge, search, meeting.to};

		if (slice_size(meeting) > MAX_UNORDERED)
		{
			meeting.from = pst_partition_point(node->tree, &node->crossing, meeting,
											   &(PstFilter){is_below, &query});
			meeting.to = query.above;
			meeting.to = pst_partition_point(node->tree, &node->crossing, meeting,
											 &(PstFilter){is_not_above, &query});
		}
		pst_search_filtered(node->tree, &node->crossing, meeting, &(PstFilter){enters, &query},
							search);
	}
}
