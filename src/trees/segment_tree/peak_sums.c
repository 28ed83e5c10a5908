#include "trees/segment_tree/peak_sums.h"

#define BLOCK_SLOTS 16
#define MAX_HEIGHT 32

typedef struct Winner
{
	SweepPosition at; /* zero for none */
	Sum sum;
} Winner;

typedef struct Tournament
{
	uint32_t block_count;
	uint32_t finished; /* blocks */
	uint32_t *slots;
	uint32_t *started;
	Winner current;
	Winner waiting[MAX_HEIGHT]; /* on each level, a left child for its sibling */
} Tournament;

static inline bool
beats(SweepPosition at, const Sum *sum, const Winner *other)
{
	return sweep_slot(at) > 0 && (sweep_slot(other->at) == 0 || sum_compare(sum, &other->sum) > 0);
}

static inline void
swap_winners(Winner *a, Winner *b)
{
	Winner first = *a;

	*a = *b;
	*b = first;
}

/* Notes the block's winner, and those of the nodes that end with it. */
static void
finish_block(Tournament *tree)
{
	Winner *winner = &tree->current;

	for (uint32_t level = 0, first = 0;; first += tree->block_count >> level++)
	{
		uint32_t node = tree->finished >> level;

		tree->slots[first + node] = sweep_slot(winner->at);
		tree->started[first + node] = winner->at.started;
		if (node % 2 == 0 || beats(tree->waiting[level].at, &tree->waiting[level].sum, winner))
			swap_winners(winner, &tree->waiting[level]);
		if (node % 2 == 0)
			break;
	}
	winner->at = (SweepPosition){0};
	if (++tree->finished % 64 == 0)
		host_poll();
}

PeakSums *
peak_sums_build(const BuildInput *input, const EndpointsInput *sorted)
{
	LaneRange lanes = input->weights->stored->lanes;
	uint32_t block_count = 2 * sorted->groups->count / BLOCK_SLOTS;
	uint32_t node_count = 2 * block_count - (uint32_t) __builtin_popcount(block_count);
	Tournament tree = {block_count, 0, NEW_ARRAY(uint32_t, node_count),
					   NEW_ARRAY(uint32_t, node_count)};
	Sum sum = sum_create(lanes);
	PeakSums *peaks = NEW_ZEROED(PeakSums, 1);

	for (Sweep sweep = {.input = sorted}; sweep_next(&sweep);)
	{
		while (tree.finished < sweep_slot(sweep.after) / BLOCK_SLOTS)
			finish_block(&tree);
		sweep_add_weights(&sweep, input->weights, &sum);
		sum.rows = sweep.after.started - sweep.after.ended;
		if (beats(sweep.after, &sum, &tree.current))
		{
			Sum copy = tree.current.sum.lanes ? tree.current.sum : sum_create(lanes);

			sum_copy(&copy, &sum);
			tree.current = (Winner){.at = sweep.after, .sum = copy};
		}
	}
	ASSERT(tree.finished == block_count);
	*peaks = (PeakSums){block_count, write_packed(input->writer, tree.slots, node_count),
						write_packed(input->writer, tree.started, node_count)};
	host_free(tree.slots);
	host_free(tree.started);
	return peaks;
}

void
peak_sums_serde(PeakSums *peaks, Directory *directory)
{
	SERDE(directory, peaks->block_count, MAX_COLUMN_COUNT);
	serde_column(directory, &peaks->slots);
	serde_column(directory, &peaks->started);
}

typedef struct Climb
{
	const Endpoints *endpoints;
	const Weights *weights;
	Slice group;
	Sum sum;
	Sum highest;
} Climb;

static void
note_sum(Climb *climb)
{
	if (sum_compare(&climb->sum, &climb->highest) > 0)
		sum_copy(&climb->highest, &climb->sum);
}

static void
take_change(void *context, uint32_t cell, const Sum *change)
{
	Climb *climb = context;

	(void) cell;
	sum_add_sum(&climb->sum, change, 1);
	note_sum(climb);
}

static void
walk_cells(Climb *climb, const DepthProfile *profile, uint32_t min, uint32_t max, Search *search)
{
	search->region.min[climb->endpoints->axis] = min;
	search->region.max[climb->endpoints->axis] = max;
	sum_clear(&climb->sum);
	depth_profile_walk(profile, climb->endpoints, climb->group, search, WATCH_TOTALS,
					   &(ChangeSink){take_change, climb});
}

static void
try_winner(Climb *climb, const PeakSums *peaks, uint32_t node)
{
	uint32_t slot = column_get(&peaks->slots, node);
	uint32_t started = column_get(&peaks->started, node);

	if (slot == 0)
		return;
	if (started > climb->group.to || slot - started > climb->group.to)
		fail_damaged("A peak lies outside its group");
	sum_clear(&climb->sum);
	piece_list_sum(&climb->endpoints->by_lo.list, climb->weights,
				   (Slice){climb->group.from, started}, 1, &climb->sum);
	piece_list_sum(&climb->endpoints->by_hi.list, climb->weights,
				   (Slice){climb->group.from, slot - started}, -1, &climb->sum);
	note_sum(climb);
}

Sum
peak_sums_find(const PeakSums *peaks, const DepthProfile *profile, const Endpoints *endpoints,
			   Slice group, Search *search)
{
	const Weights *weights = search->pieces->weights;
	Climb climb = {endpoints, weights, group, sum_create(weights->lanes),
				   sum_create(weights->lanes)};
	uint32_t min = search->region.min[endpoints->axis];
	uint32_t max = search->region.max[endpoints->axis];
	SweepPosition first = endpoints_at(endpoints, group, min);
	SweepPosition last = endpoints_at(endpoints, group, max);
	Slice nodes = {sweep_slot(first) / BLOCK_SLOTS + 1, sweep_slot(last) / BLOCK_SLOTS};
	uint32_t head_end = max;
	uint32_t tail_start = min;

	/* The stops outside whole blocks lie within a block's worth of starts or ends from either side.
	 */
	if (first.started + BLOCK_SLOTS < last.started)
	{
		head_end = view_get(endpoints->by_lo.cells, first.started + BLOCK_SLOTS);
		tail_start = view_get(endpoints->by_lo.cells, last.started - BLOCK_SLOTS);
	}
	if (first.ended + BLOCK_SLOTS < last.ended)
	{
		uint32_t early = view_get(endpoints->by_hi.cells, first.ended + BLOCK_SLOTS) + 1;
		uint32_t late = view_get(endpoints->by_hi.cells, last.ended - BLOCK_SLOTS) + 1;

		head_end = LESSER(head_end, early);
		tail_start = GREATER(tail_start, late);
	}
	walk_cells(&climb, profile, min, head_end, search);
	if (head_end < max)
		walk_cells(&climb, profile, GREATER(head_end, tail_start), max, search);

	for (uint32_t level = 0, offset = 0; nodes.from < nodes.to;
		 offset += peaks->block_count >> level++)
	{
		if (nodes.from % 2)
			try_winner(&climb, peaks, offset + nodes.from);
		if (nodes.to % 2)
			try_winner(&climb, peaks, offset + nodes.to - 1);
		nodes = (Slice){divide_up(nodes.from, 2), nodes.to / 2};
	}
	host_free(climb.sum.lanes);
	return climb.highest;
}
