#include "trees/segment_tree/depth_profile.h"

/* This many stops in a row without a change end in a jump. */
#define QUIET_STOPS 16

typedef struct JumpsInput
{
	uint32_t quiet;
	uint32_t count;
	uint32_t *slots;
	uint32_t *started;
} JumpsInput;

static inline uint32_t
depth_of(SweepPosition at)
{
	return at.started - at.ended;
}

static inline int
cover_change(SweepPosition before, SweepPosition after)
{
	return (depth_of(after) > 0) - (depth_of(before) > 0);
}

static bool
changes_sum(const BuildInput *input, const Sweep *sweep, Sum *scratch)
{
	sum_clear(scratch);
	sweep_add_weights(sweep, input->weights, scratch);
	return !sum_is_zero(scratch);
}

static inline void
note_stop(JumpsInput *jumps, SweepPosition before, bool changes)
{
	if (UNLIKELY(changes && jumps->quiet >= QUIET_STOPS))
	{
		jumps->slots[jumps->count] = sweep_slot(before);
		jumps->started[jumps->count++] = before.started;
	}
	jumps->quiet = changes ? 0 : jumps->quiet + 1;
}

static void
write_depths(DepthProfile *profile, Writer *writer, uint32_t *depths, uint32_t count)
{
	for (uint32_t i = 0; i < count; i++)
		profile->deepest = GREATER(profile->deepest, depths[i]);
	for (uint32_t i = 0; i < count; i++)
		depths[i] = profile->deepest - depths[i];
	profile->headroom = write_packed(writer, depths, count);
	range_min_build(&profile->least_headroom, writer, depths, count);
}

DepthProfile *
depth_profile_build(const BuildInput *input, const EndpointsInput *sorted)
{
	DepthProfile *profile = NEW_ZEROED(DepthProfile, 1);
	uint32_t count = sorted->groups->count;
	uint32_t *depths = NEW_ARRAY(uint32_t, count + 1);
	Sum scratch = sum_create(input->weights ? input->weights->stored->lanes : (LaneRange){0});
	JumpsInput jumps[WATCH_COUNT];

	ASSERT(!input->weights || ordering_has_pieces(&sorted->by_hi));
	for (Watch watch = 0; watch < WATCH_COUNT; watch++)
		jumps[watch] = (JumpsInput){.slots = NEW_ARRAY(uint32_t, 2 * count / QUIET_STOPS),
									.started = NEW_ARRAY(uint32_t, 2 * count / QUIET_STOPS)};

	for (Sweep sweep = {.input = sorted}; sweep_next(&sweep);)
	{
		uint32_t start = sweep.before.started;

		/* If nothing starts here, a later stop writes it again.  That spares a branch. */
		do
			depths[start] = depth_of(sweep.after);
		while (++start < sweep.after.started);
		note_stop(&jumps[WATCH_TOTALS], sweep.before,
				  depth_of(sweep.before) != depth_of(sweep.after) ||
					  (input->weights && changes_sum(input, &sweep, &scratch)));
		note_stop(&jumps[WATCH_COVER], sweep.before, cover_change(sweep.before, sweep.after) != 0);
	}

	write_depths(profile, input->writer, depths, count);
	host_free(depths);
	for (Watch watch = 0; watch < WATCH_COUNT; watch++)
		profile->jumps[watch] =
			(Jumps){write_packed(input->writer, jumps[watch].slots, jumps[watch].count),
					write_packed(input->writer, jumps[watch].started, jumps[watch].count)};
	return profile;
}

void
depth_profile_serde(DepthProfile *profile, Directory *directory)
{
	SERDE(directory, profile->deepest, MAX_COLUMN_COUNT);
	serde_column(directory, &profile->headroom);
	range_min_serde(&profile->least_headroom, directory);
	for (Watch watch = 0; watch < WATCH_COUNT; watch++)
	{
		serde_column(directory, &profile->jumps[watch].slots);
		serde_column(directory, &profile->jumps[watch].started);
	}
}

uint32_t
depth_profile_peak(const DepthProfile *profile, const Endpoints *endpoints, Slice group,
				   const Search *search)
{
	SweepPosition first = endpoints_at(endpoints, group, search->region.min[endpoints->axis]);
	Slice starts = {first.started,
					order_above(&endpoints->by_lo, group, search->region.max[endpoints->axis])};
	Minimum least =
		range_min_find(&profile->least_headroom, (ColumnView){&profile->headroom, NULL}, starts);

	return GREATER(depth_of(first), profile->deepest - LESSER(least.value, profile->deepest));
}

static void
measure_change(const Endpoints *endpoints, const Weights *weights, Watch watch,
			   SweepPosition before, SweepPosition after, Sum *change)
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

static SweepPosition
jump(const Jumps *jumps, SweepPosition from, Slice group)
{
	uint32_t next = bisect_above((ColumnView){&jumps->slots, NULL}, (Slice){0, jumps->slots.count},
								 sweep_slot(from) - 1);
	uint32_t started = column_get(&jumps->started, next);
	SweepPosition to = {started, column_get(&jumps->slots, next) - started};

	if (to.started < from.started || to.ended < from.ended ||
		GREATER(to.started, to.ended) > group.to)
		fail_damaged("A timeline jumps out of its group");
	return to;
}

void
depth_profile_walk(const DepthProfile *profile, const Endpoints *endpoints, Slice group,
				   const Search *search, Watch watch, const ChangeSink *sink)
{
	const Weights *weights = watch == WATCH_TOTALS ? search->pieces->weights : NULL;
	ColumnView lo = endpoints->by_lo.cells;
	ColumnView hi = endpoints->by_hi.cells;
	uint32_t cell = search->region.min[endpoints->axis];
	SweepPosition at = endpoints_at(endpoints, group, cell);
	Sum change = sum_create(weights ? weights->lanes : (LaneRange){0});

	measure_change(endpoints, weights, watch, (SweepPosition){group.from, group.from}, at, &change);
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

		SweepPosition after = {gallop(lo, (Slice){at.started, group.to}, cell, true),
							   gallop(hi, (Slice){at.ended, group.to}, cell - 1, true)};

		measure_change(endpoints, weights, watch, at, after, &change);
		at = after;
		if (!sum_is_zero(&change))
		{
			sink->take(sink->context, cell, &change);
			quiet = 0;
		}
		else if (++quiet == QUIET_STOPS)
			at = jump(&profile->jumps[watch], at, group);
	}
}
