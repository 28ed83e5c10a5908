#include "trees/range_tree/range_tree.h"

/* Testing this many points is cheaper than following them into the children. */
#define SCAN_LIMIT 48

typedef struct ListWriter
{
	RangeTree *tree;
	const BuildInput *input;
	const uint32_t *by_x;
} ListWriter;

/* The lowest level with a list.  Where half are kept, its nodes have 256 points. */
static inline uint32_t
last_level(const RangeTree *tree)
{
	uint32_t depth = tree->wavelet.depth;

	return depth > 1 ? depth - 1 - (tree->listed_levels == LISTED_HALF) : 0;
}

static inline bool
has_list(const RangeTree *tree, uint32_t level)
{
	if (tree->listed_levels == LISTED_HALF)
		return level <= last_level(tree) && (last_level(tree) - level) % 2 == 0;
	return tree->listed_levels == LISTED_ALL;
}

static void
write_list(void *context, uint32_t level, const uint32_t *ranks)
{
	const ListWriter *writer = context;
	RangeTree *tree = writer->tree;

	if (!has_list(tree, level))
		return;

	uint32_t *pieces = writer->by_x ? cells_of(writer->by_x, ranks, tree->count) : NULL;

	piece_list_build(&tree->lists[level], writer->input, pieces ? pieces : ranks, tree->count,
					 tree->listed_levels == LISTED_ALL ? LIST_SUMS | LIST_BEST : LIST_PLAIN);
	if (pieces)
		host_free(pieces);
}

uint32_t *
ranks_across(const BuildInput *input, const Ordering *by_x, const Ordering *by_y, uint32_t count)
{
	uint32_t *ranks = NEW_ARRAY(uint32_t, input->all.count);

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
range_tree_build_sorted(RangeTree *tree, const BuildInput *input, const PieceGroups *groups,
						const Ordering sorted[2], ListedLevels listed_levels)
{
	ListWriter lists = {tree, input, sorted[0].pieces};

	*tree = (RangeTree){.count = groups->count,
						.listed_levels = listed_levels,
						.numbers_are_ranks = !sorted[0].pieces};
	for (uint32_t axis = 0; axis < 2; axis++)
		rank_table_build(&tree->cells[axis], input->writer, groups, sorted[axis].keys);
	wavelet_build(&tree->wavelet, input->writer,
				  ranks_across(input, &sorted[0], &sorted[1], tree->count), tree->count,
				  &(LevelSink){write_list, &lists});
}

void
range_tree_build(RangeTree *tree, const BuildInput *input, uint32_t *y, ListedLevels listed_levels)
{
	Ordering sorted[2];

	sorted[0] = groups_order(&input->all, input->lo[0]);
	sorted[1] = groups_order(&input->all, y);
	range_tree_build_sorted(tree, input, &input->all, sorted, listed_levels);
	ordering_free(&sorted[0]);
	ordering_free(&sorted[1]);
}

void
range_tree_serde(RangeTree *tree, const Pieces *pieces, Directory *directory)
{
	SERDE(directory, tree->count, pieces->count);
	SERDE(directory, tree->listed_levels, LISTED_ALL);
	SERDE(directory, tree->numbers_are_ranks, 1);
	for (uint32_t axis = 0; axis < 2; axis++)
		rank_table_serde(&tree->cells[axis], directory);
	wavelet_serde(&tree->wavelet, tree->count, directory);
	for (uint32_t level = 0; level < tree->wavelet.depth; level++)
		if (has_list(tree, level))
			piece_list_serde(&tree->lists[level], directory);
}

static void
scan_points(const RangeTree *tree, const PieceList *list, Slice positions, Slice ranks,
			Search *search)
{
	bool numbers_are_ranks = tree->numbers_are_ranks;
	uint32_t min = numbers_are_ranks ? ranks.from : search->region.min[0];
	uint32_t max = numbers_are_ranks ? ranks.to - 1 : search->region.max[0];

	for (uint32_t position = positions.from; position < positions.to; position++)
	{
		uint32_t piece = piece_list_get(list, position);
		uint32_t x = numbers_are_ranks ? piece : column_get(&search->pieces->lo[0], piece);

		if (x - min > max - min)
			continue;
		search_prefetch(search, piece, 1);
		search_add(search, piece);
	}
}

static void
search_node(const RangeTree *tree, uint32_t level, uint32_t node, Slice positions, Slice ranks,
			Search *search)
{
	uint32_t bits = wavelet_child_bits(&tree->wavelet, level);
	uint64_t end = LESSER(node + ((uint64_t) NODE_SIZE << bits), tree->count);
	bool listed = has_list(tree, level);

	if (positions.from >= positions.to)
		return;
	/* A list that is not stored is scanned without reads, so no count of steps would end it. */
	if (UNLIKELY(positions.from < node || positions.to > end))
		fail_damaged("A node of a range tree has points outside it");
	if (listed && ranks.from <= node && end <= ranks.to)
		search_add_run(search, &tree->lists[level], positions);
	else if ((listed && slice_size(positions) <= SCAN_LIMIT) || level >= last_level(tree))
		scan_points(tree, &tree->lists[level], positions, ranks, search);
	else
	{
		uint32_t first = (GREATER(ranks.from, node) - node) >> bits;
		uint32_t last = (uint32_t) (LESSER(ranks.to, end) - 1 - node) >> bits;

		Slice children[NODE_SIZE];

		for (uint32_t digit = first; digit <= last; digit++)
		{
			Slice child = wavelet_follow(&tree->wavelet, level, node, positions, digit);

			if (slice_size(child) <= SCAN_LIMIT && has_list(tree, level + 1))
				column_prefetch(&tree->lists[level + 1].entries, child.from,
								GREATER(1, slice_size(child)));
			else if (digit == first || digit == last)
				wavelet_prefetch(&tree->wavelet, level + 1, child);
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
	const WaveletTree *wavelet = &tree->wavelet;
	RankLookup sides[] = {rank_lookup_below(&tree->cells[0], search->label, region->min[0]),
						  rank_lookup_at_most(&tree->cells[0], search->label, region->max[0]),
						  rank_lookup_below(&tree->cells[1], search->label, region->min[1]),
						  rank_lookup_at_most(&tree->cells[1], search->label, region->max[1])};

	wavelet_prefetch(wavelet, 0, (Slice){sides[2].bucket.to, sides[3].bucket.to});

	Slice ranks = {rank_lookup_finish(sides[0]), rank_lookup_finish(sides[1])};
	Slice positions = {rank_lookup_finish(sides[2]), rank_lookup_finish(sides[3])};

	if (ranks.from >= ranks.to || positions.from >= positions.to)
		return;
	if (search->goal == GOAL_COUNT)
		search->count += wavelet_count((Quadrant[]){{wavelet, positions.to, ranks.to},
													{wavelet, positions.to, ranks.from},
													{wavelet, positions.from, ranks.to},
													{wavelet, positions.from, ranks.from}});
	else
		search_node(tree, 0, 0, positions, ranks, search);
}

static void *
build_points(const BuildInput *input, int options)
{
	RangeTree *tree = NEW_ZEROED(RangeTree, 1);

	(void) options;
	range_tree_build(tree, input, input->lo[1], LISTED_ALL);
	return tree;
}

static void *
serde_points(void *tree, const Pieces *pieces, Directory *directory)
{
	tree = serde_struct(directory, tree, sizeof(RangeTree));
	range_tree_serde(tree, pieces, directory);
	return tree;
}

static bool
search_points(const void *tree, Search *search)
{
	range_tree_search(tree, search);
	return true;
}

const TreeOps range_tree_ops = {.min_axes = 2,
								.max_axes = 2,
								.build = build_points,
								.serde = serde_points,
								.search = search_points};
