#include "trees/segment_tree/depth_profile.h"

/* This many stops in a row without a change end in a jump. */
#define QUIET_STOPS 16

typedef struct JumpsDraft
{
	uint32_t quiet;
	uint32_t count;
	uint32_t *slots;
	uint32_t *started;
} JumpsDraft;

static inline uint32_t
depth_of(Progress at)
{
	return at.started - at.ended;
}

static inline int
cover_change(Progress before, Progress after)
{
	return (depth_of(after) > 0) - (depth_of(before) > 0);
}

static bool
changes_sum(const Draft *draft, const Sweep *sweep, Sum *scratch)
{
	sum_clear(scratch);
	for (uint32_t i = sweep->before.started; i < sweep->after.started; i++)
		weights_draft_add(draft->weights, piece_at(sweep->draft->by_lo.pieces, i), 1, scratch);
	for (uint32_t i = sweep->before.ended; i < sweep->after.ended; i++)
		weights_draft_add(draft->weights, piece_at(sweep->draft->by_hi.pieces, i), -1, scratch);
	return !sum_is_zero(scratch);
}

static inline void
note_stop(JumpsDraft *jumps, Progress before, bool changes)
{
	if (UNLIKELY(changes && jumps->quiet >= QUIET_STOPS))
	{
		jumps->slots[jumps->count] = progress_slot(before);
		jumps->started[jumps->count++] = before.started;
	}
	jumps->quiet = changes ? 0 : jumps->quiet + 1;
}

static void
write_depths(Timeline *timeline, Writer *writer, uint32_t *depths, uint32_t count)
{
	for (uint32_t i = 0; i < count; i++)
		timeline->deepest = GREATER(timeline->deepest, depths[i]);
	for (uint32_t i = 0; i < count; i++)
		depths[i] = timeline->deepest - depths[i];
	timeline->headroom = write_packed(writer, depths, count);
	min_tree_build(&timeline->least_headroom, writer, depths, count);
}

Timeline *
timeline_build(const Draft *draft, const EndpointsDraft *sorted)
{
	Timeline *timeline = NEW_ZEROED(Timeline, 1);
	uint32_t count = sorted->members->count;
	uint32_t *depths = NEW_ARRAY(uint32_t, count + 1);
	Sum scratch = sum_create(draft->weights ? draft->weights->stored->lanes : (LaneRange){0});
	JumpsDraft jumps[WATCH_COUNT];

	for (Watch watch = 0; watch < WATCH_COUNT; watch++)
		jumps[watch] = (JumpsDraft){.slots = NEW_ARRAY(uint32_t, 2 * count / QUIET_STOPS),
									.started = NEW_ARRAY(uint32_t, 2 * count / QUIET_STOPS)};

	for (Sweep sweep = {.draft = sorted}; sweep_next(&sweep);)
	{
		uint32_t start = sweep.before.started;

		/* If nothing starts here, a later stop writes it again.  That spares a branch. */
		do
			depths[start] = depth_of(sweep.after);
		while (++start < sweep.after.started);
		note_stop(&jumps[WATCH_TOTALS], sweep.before,
				  depth_of(sweep.before) != depth_of(sweep.after) ||
					  (draft->weights && changes_sum(draft, &sweep, &scratch)));
		note_stop(&jumps[WATCH_COVER], sweep.before, cover_change(sweep.before, sweep.after) != 0);
	}

	write_depths(timeline, draft->writer, depths, count);
	host_free(depths);
	for (Watch watch = 0; watch < WATCH_COUNT; watch++)
		timeline->jumps[watch] =
			(Jumps){write_packed(draft->writer, jumps[watch].slots, jumps[watch].count),
					write_packed(draft->writer, jumps[watch].started, jumps[watch].count)};
	return timeline;
}

void
timeline_transfer(Timeline *timeline, Directory *directory)
{
	TRANSFER(directory, timeline->deepest, MAX_COLUMN_COUNT);
	transfer_column(directory, &timeline->headroom);
	min_tree_transfer(&timeline->least_headroom, directory);
	for (Watch watch = 0; watch < WATCH_COUNT; watch++)
	{
		transfer_column(directory, &timeline->jumps[watch].slots);
		transfer_column(directory, &timeline->jumps[watch].started);
	}
}

uint32_t
timeline_peak(const Timeline *timeline, const Endpoints *endpoints, Slice group,
			  const Search *search)
{
	Progress first = endpoints_at(endpoints, group, search->region.min[endpoints->axis]);
	Slice starts = {first.started,
					order_above(&endpoints->by_lo, group, search->region.max[endpoints->axis])};
	Minimum least =
		min_tree_find(&timeline->least_headroom, (ColumnView){&timeline->headroom, NULL}, starts);

	return GREATER(depth_of(first), timeline->deepest - LESSER(least.value, timeline->deepest));
}

static void
measure_change(const Endpoints *endpoints, const Weights *weights, Watch watch, Progress before,
			   Progress after, Sum *change)
{
	sum_clear(change);
	if (watch == WATCH_COVER)
		change->rows = (uint64_t) (int64_t) cover_change(before, after);
	else if (!weights)
		change->rows = (uint64_t) depth_of(after) - depth_of(before);
	else
	{
		piece_list_sum(&endpoints->by_lo.list, weights, (Slice){before.started, after.started}, 1,
					   change);
		piece_list_sum(&endpoints->by_hi.list, weights, (Slice){before.ended, after.ended}, -1,
					   change);
	}
}

static Progress
jump(const Jumps *jumps, Progress from, Slice group)
{
	uint32_t next = bisect_above((ColumnView){&jumps->slots, NULL}, (Slice){0, jumps->slots.count},
								 progress_slot(from) - 1);
	uint32_t started = column_get(&jumps->started, next);
	Progress to = {started, column_get(&jumps->slots, next) - started};

	if (to.started < from.started || to.ended < from.ended ||
		GREATER(to.started, to.ended) > group.to)
		fail_damaged("A timeline jumps out of its group");
	return to;
}

void
timeline_walk(const Timeline *timeline, const Endpoints *endpoints, Slice group,
			  const Search *search, Watch watch, const ChangeSink *sink)
{
	const Weights *weights = watch == WATCH_TOTALS ? search->pieces->weights : NULL;
	ColumnView lo = endpoints->by_lo.cells;
	ColumnView hi = endpoints->by_hi.cells;
	uint32_t cell = search->region.min[endpoints->axis];
	Progress at = endpoints_at(endpoints, group, cell);
	Sum change = sum_create(weights ? weights->lanes : (LaneRange){0});

	measure_change(endpoints, weights, watch, (Progress){group.from, group.from}, at, &change);
	sink->take(sink->context, cell, &change);

	for (uint32_t quiet = 0; at.ended < group.to;)
	{
		uint64_t next = LESSER((uint64_t) view_get(hi, at.ended) + 1,
							   at.started < group.to ? view_get(lo, at.started) : UINT64_MAX);

		if (next > search->region.max[endpoints->axis])
			break;
		if (next <= cell)
			fail_damaged("The ends of the intervals are out of order");
		cell = (uint32_t) next;

		Progress after = {gallop(lo, (Slice){at.started, group.to}, cell, true),
						  gallop(hi, (Slice){at.ended, group.to}, cell - 1, true)};

		measure_change(endpoints, weights, watch, at, after, &change);
		at = after;
		if (!sum_is_zero(&change))
		{
			sink->take(sink->context, cell, &change);
			quiet = 0;
		}
		else if (++quiet == QUIET_STOPS)
			at = jump(&timeline->jumps[watch], at, group);
	}
}
