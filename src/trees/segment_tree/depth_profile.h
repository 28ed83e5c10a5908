/*
 * How the depth, the number of intervals over a cell, changes along an axis.
 *
 * The peak is a range maximum over the depth at each start: O(log n).  Changes
 * come from walking the sorted endpoints.  Where one interval takes over from
 * another nothing changes, and the walk jumps over long stretches of that, so
 * it costs O(log n) for each change that it reports.  Linear space.
 */
#ifndef GEOMQ_DEPTH_PROFILE_H
#define GEOMQ_DEPTH_PROFILE_H

#include "core/search/endpoints.h"
#include "core/search/search.h"

/* What counts as a change. */
typedef enum Watch
{
	WATCH_TOTALS, /* the count and the sum */
	WATCH_COVER,  /* only whether the count is zero */
	WATCH_COUNT
} Watch;

/* The sweep positions at which long stretches without a change end. */
typedef struct Jumps
{
	Column slots;
	Column started;
} Jumps;

typedef struct DepthProfile
{
	uint32_t deepest;
	Column headroom; /* for each start, how far the depth there is below the deepest */
	RangeMin least_headroom;
	Jumps jumps[WATCH_COUNT];
} DepthProfile;

/* Takes what is added at a cell; under WATCH_COVER the rows are 1 or -1. */
typedef struct ChangeSink
{
	void (*take)(void *context, uint32_t cell, const Sum *change);
	void *context;
} ChangeSink;

/* In a weighted index both orders must keep their pieces. */
extern DepthProfile *depth_profile_build(const BuildInput *input, const EndpointsInput *sorted);
extern void depth_profile_serde(DepthProfile *profile, Directory *directory);

/* These look at the search's region on the axis of the endpoints. */
extern uint32_t depth_profile_peak(const DepthProfile *profile, const Endpoints *endpoints,
								   Slice group, const Search *search);

/* The first change is at the region's least cell, and is all that lies over it. */
extern void depth_profile_walk(const DepthProfile *profile, const Endpoints *endpoints, Slice group,
							   const Search *search, Watch watch, const ChangeSink *sink);

#endif
