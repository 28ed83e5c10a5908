#include "trees/range_tree.h"

/* Testing this many points is cheaper than following them into the children. */
#define SCAN_LIMIT 48

typedef struct ListWriter
{
	RangeTree *tree;
	const Draft *draft;
	const uint32_t *by_x;
	int summaries;
} ListWriter;

static void
write_list(void *context, uint32_t level, const uint32_t *ranks)
{
	const ListWriter *writer = context;
	uint32_t count = writer->draft->all.count;
	uint32_t *pieces = writer->by_x ? cells_of(writer->by_x, ranks, count) : NULL;

	piece_list_build(&writer->tree->lists[level], writer->draft, pieces ? pieces : ranks, count,
					 writer->summaries);
	if (pieces)
		host_free(pieces);
}

uint32_t *
ranks_across(const Draft *draft, const Ordering *by_x, const Ordering *by_y, uint32_t count)
{
	uint32_t *ranks = NEW_ARRAY(uint32_t, draft->all.count);

	for (uint32_t rank = 0; rank < count; rank++)
	{
		poll_sometimes(rank);
		ranks[piece_at(by_x->pieces, rank)] = rank;
	}

	uint32_t *across = cells_of(ranks, by_y->pieces, count);

	host_free(ranks);
	return across;
}

void
range_tree_build(RangeTree *tree, const Draft *draft, uint32_t *y, int summaries)
{
	const Members *all = &draft->all;
	Ordering by_x = members_order(all, draft->lo[0]);
	Ordering by_y = members_order(all, y);
	ListWriter lists = {tree, draft, by_x.pieces, summaries};

	/* Where the pieces do not lie in the order of x, another tree is asked first. */
	cell_order_build(&tree->by_x, draft, all, &by_x, ORDER_PACKED_KEYS);
	sorted_keys_build(&tree->y, draft->writer, by_y.keys, sizeof(*by_y.keys), all->count,
					  members_largest_group(all), by_x.moved ? KEYS_PACKED : KEYS_UNPACKED);
	cascade_build(&tree->cascade, draft->writer, ranks_across(draft, &by_x, &by_y, all->count),
				  all->count, &(LevelSink){write_list, &lists});
	ordering_free(&by_x);
	ordering_free(&by_y);
}

void
range_tree_transfer(RangeTree *tree, const Pieces *pieces, Directory *directory)
{
	cell_order_transfer(&tree->by_x, &pieces->lo[0], directory);
	sorted_keys_transfer(&tree->y, directory);
	cascade_transfer(&tree->cascade, pieces->count, directory);
	for (uint32_t level = 0; level < tree->cascade.depth; level++)
		piece_list_transfer(&tree->lists[level], directory);
}

static void
scan_points(const RangeTree *tree, const PieceList *list, Slice positions, Slice ranks,
			Search *search)
{
	/* Where the pieces lie in the order of x, their numbers are their ranks. */
	bool numbers_are_ranks = tree->by_x.sorted.keys.count == 0;
	uint32_t min = numbers_are_ranks ? ranks.from : search->region.min[0];
	uint32_t max = numbers_are_ranks ? ranks.to - 1 : search->region.max[0];

	for (uint32_t position = positions.from; position < positions.to; position++)
	{
		uint32_t piece = piece_list_get(list, position);
		uint32_t x = numbers_are_ranks ? piece : column_get(&search->pieces->lo[0], piece);

		if (x - min > max - min)
			continue;
		search_expect(search, piece, 1);
		search_add(search, piece);
	}
}

static void
search_node(const RangeTree *tree, uint32_t level, uint32_t node, Slice positions, Slice ranks,
			Search *search)
{
	uint32_t bits = cascade_child_bits(&tree->cascade, level);
	uint64_t end = LESSER(node + ((uint64_t) NODE_SIZE << bits), search->pieces->count);

	if (positions.from >= positions.to)
		return;
	/* A list that is not stored is scanned without reads, so no count of steps would end it. */
	if (UNLIKELY(positions.from < node || positions.to > end))
		fail_damaged("A node of a range tree has points outside it");
	if (ranks.from <= node && end <= ranks.to)
		search_add_run(search, &tree->lists[level], positions);
	else if (slice_size(positions) <= SCAN_LIMIT || bits == 0)
		scan_points(tree, &tree->lists[level], positions, ranks, search);
	else
	{
		uint32_t first = (GREATER(ranks.from, node) - node) >> bits;
		uint32_t last = (uint32_t) (LESSER(ranks.to, end) - 1 - node) >> bits;

		Slice children[NODE_SIZE];

		for (uint32_t digit = first; digit <= last; digit++)
		{
			Slice child = cascade_follow(&tree->cascade, level, node, positions, digit);

			if (slice_size(child) <= SCAN_LIMIT)
				column_prefetch(&tree->lists[level + 1].entries, child.from,
								GREATER(1, slice_size(child)));
			else if (digit == first || digit == last)
				cascade_expect(&tree->cascade, level + 1, child);
			children[digit] = child;
		}
		for (uint32_t digit = first; digit <= last; digit++)
			search_node(tree, level + 1, node + (digit << bits), children[digit], ranks, search);
	}
}

void
range_tree_search(const RangeTree *tree, Search *search)
{
	const Region *region = &search->region;
	const Cascade *cascade = &tree->cascade;
	ColumnView y = {&tree->y.keys, NULL};
	Lookup sides[] = {lookup_at_least(&tree->by_x, search->group, region->min[0]),
					  lookup_above(&tree->by_x, search->group, region->max[0]),
					  lookup_inclusive((Lookup){&tree->y, y, search->group, region->min[1]}),
					  {&tree->y, y, search->group, region->max[1]}};

	lookups_narrow(sides, COUNT_OF(sides));
	cascade_expect(cascade, 0, (Slice){sides[2].slice.to, sides[3].slice.to});

	Slice ranks = {lookup_finish(&sides[0]), lookup_finish(&sides[1])};
	Slice positions = {lookup_finish(&sides[2]), lookup_finish(&sides[3])};

	if (ranks.from >= ranks.to || positions.from >= positions.to)
		return;
	if (search->goal == GOAL_COUNT)
		search->count += cascade_count((Quadrant[]){{cascade, positions.to, ranks.to},
													{cascade, positions.to, ranks.from},
													{cascade, positions.from, ranks.to},
													{cascade, positions.from, ranks.from}});
	else
		search_node(tree, 0, 0, positions, ranks, search);
}

static void *
build_points(const Draft *draft, int summaries)
{
	RangeTree *tree = NEW_ZEROED(RangeTree, 1);

	range_tree_build(tree, draft, draft->lo[1], summaries);
	return tree;
}

static void *
transfer_points(void *tree, const Pieces *pieces, Directory *directory)
{
	tree = transfer_part(directory, tree, sizeof(RangeTree));
	range_tree_transfer(tree, pieces, directory);
	return tree;
}

static bool
search_points(const void *tree, Search *search)
{
	range_tree_search(tree, search);
	return true;
}

const TreeKind range_tree_kind = {.min_axes = 2,
								  .max_axes = 2,
								  .build = build_points,
								  .transfer = transfer_points,
								  .search = search_points};
