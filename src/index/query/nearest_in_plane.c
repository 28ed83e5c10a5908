/*
 * The nearest rows in the plane, from windows alone, so on any tree.
 *
 * A square around the point is sized until its inscribed circle holds k rows,
 * which on even data the first one does.  A window with too many pieces is not
 * read but halved, as in a k-d tree: the nearer half first, and the other only
 * if it could still hold one of the k.  There is no worst-case bound.
 */
#include "core/geometry/distance.h"
#include "index/model/coordinates.h"
#include "index/query/neighbours.h"
#include "index/query/route.h"

/* After so many squares, the search halves the one it has, or takes the whole plane. */
#define MAX_SHRINKS 6
#define MAX_GROWTHS 8

/* Each halving takes a bit off the ranks of one axis. */
#define MAX_DEPTH 64

typedef struct PlaneSearch
{
	const GeoIndex *index;
	Neighbours *found;
	uint32_t axis;
	double bound;  /* the estimate for the furthest row that can still be wanted */
	uint64_t most; /* the pieces that a window may have, to be read */
	Probe probe;
	Search search;
} PlaneSearch;

/* Lists the pieces in the window.  False if there are too many, and the list may be cut short. */
static bool
list_window(PlaneSearch *plane, const Window *window, uint64_t most)
{
	for (uint32_t side = 0; side < 2; side++)
		plane->probe.spans[plane->axis + side] =
			span_between(key_from_double(window->min[side]), key_from_double(window->max[side]));
	search_begin(&plane->search, &plane->index->pieces, GOAL_LIST);
	plane->search.enough = most;
	plane->search.wanted = &plane->index->pieces.lo[plane->axis + 1];
	if (!route_locate_overlap(plane->index, &plane->probe, &plane->search))
		return true;
	route_pieces(plane->index, &plane->search);
	return !search_is_done(&plane->search);
}

static void
take_batch(PlaneSearch *plane, const uint32_t *pieces, size_t count)
{
	const double *point = plane->found->point;
	double ceiling = distance_ceiling(plane->bound);
	Window boxes[COORDINATE_BATCH];

	for (size_t i = 0; i < count; i++)
		column_prefetch_one(&plane->index->id_low, pieces[i]);
	read_boxes(plane->index, plane->axis, pieces, count, boxes);
	for (size_t i = 0; i < count; i++)
	{
		Segment nearest = nearest_in_box(point, &boxes[i]);
		double distance = is_sloped_piece(plane->index, pieces[i], &boxes[i], &nearest)
							  ? distance_to_segment(point, &nearest)
							  : distance_to_point(point, nearest.from);

		if (distance > ceiling)
			continue;

		Neighbour *row = neighbours_add(plane->found, plane->index, pieces[i]);

		row->distance = distance;
		row->nearest = nearest;
	}
}

static void
take_listed(PlaneSearch *plane)
{
	Neighbours *found = plane->found;
	Search *search = &plane->search;
	size_t before = found->count;

	search_flatten(search);
	RESERVE(found->rows, found->capacity, before + LESSER(search->count, COORDINATE_BATCH));
	for (size_t first = 0; first < search->single_count; first += COORDINATE_BATCH)
		take_batch(plane, search->singles + first,
				   LESSER(COORDINATE_BATCH, search->single_count - first));
	if (found->count == before)
		return;
	neighbours_settle(found, plane->index);
	if (found->count == found->limit)
		plane->bound = LESSER(plane->bound, found->rows[found->count - 1].distance);
}

/* Cuts the window that was just listed at the middle key of its longer side, if it has one. */
static bool
halve(const PlaneSearch *plane, const Window *window, Window halves[2])
{
	const Region *region = &plane->search.region;
	double longest = -1;

	for (uint32_t side = 0; side < 2; side++)
	{
		const Axis *axis = &plane->index->axes[plane->axis + side];
		uint32_t first = (region->min[plane->axis + side] + 1) / 2 - 1;
		uint32_t end = region->max[plane->axis + side] / 2;
		uint64_t heads[3];

		if (end < first || end - first < 3)
			continue;
		axis_heads(axis, (uint32_t[]){first, first + (end - first) / 2, end - 1}, 3, heads);

		double length = key_to_double((Key){heads[2]}) - key_to_double((Key){heads[0]});

		if (length > longest)
		{
			longest = length;
			halves[0] = halves[1] = *window;
			halves[0].max[side] = halves[1].min[side] = key_to_double((Key){heads[1]});
		}
	}
	return longest >= 0;
}

static double
distance_to_window(const PlaneSearch *plane, const Window *window)
{
	return distance_to_point(plane->found->point, nearest_in_box(plane->found->point, window).from);
}

static void
explore(PlaneSearch *plane, Window window, uint32_t depth)
{
	Window wanted = circle_bounds(plane->found->point, distance_ceiling(plane->bound));
	Window halves[2] = {window, window};

	if (distance_to_window(plane, &window) > distance_ceiling(plane->bound))
		return;
	for (uint32_t side = 0; side < 2; side++)
	{
		window.min[side] = GREATER(window.min[side], wanted.min[side]);
		window.max[side] = LESSER(window.max[side], wanted.max[side]);
	}

	/* Halving does not thin out pieces that are large or tie, so each try allows one more. */
	host_poll();
	if (!list_window(plane, &window, plane->most++))
	{
		if (depth < MAX_DEPTH && halve(plane, &window, halves))
		{
			bool nearer = distance_to_window(plane, &halves[1]) < distance_to_window(plane, halves);

			explore(plane, halves[nearer], depth + 1);
			explore(plane, halves[!nearer], depth + 1);
			return;
		}
		list_window(plane, &window, UINT64_MAX);
	}
	plane->most = GREATER(plane->most, 2 * plane->search.count);
	take_listed(plane);
}

/* The radius of a circle with this many pieces, were they spread evenly over their extent. */
static double
guess_radius(const PlaneSearch *plane, double pieces, double *way_in)
{
	const GeoIndex *index = plane->index;
	double share = pieces * GREATER(1, dictionary_size(&index->labels)) / index->pieces.count;
	double lengths[2];
	Window extent;

	for (uint32_t side = 0; side < 2; side++)
	{
		extent.min[side] = key_to_double((Key){index->axes[plane->axis + side].least});
		extent.max[side] = key_to_double((Key){index->axes[plane->axis + side].greatest});
		lengths[side] = distance_along(extent.max[side], extent.min[side]);
	}
	*way_in = distance_to_window(plane, &extent);
	return fmax(sqrt(share * lengths[0] / M_PI) * sqrt(lengths[1]),
				share * fmax(lengths[0], lengths[1]) / 2);
}

void
find_nearest_in_plane(const GeoIndex *index, Neighbours *found)
{
	/* A circle that is expected to hold this many seldom has fewer than the limit. */
	double aim = (double) found->limit + 1.5 * sqrt((double) found->limit) + 1;
	double reach = fmin(found->reach, INFINITY);
	double way_in;
	PlaneSearch plane;

	if (index->pieces.count == 0)
		return;
	plane.index = index;
	plane.found = found;
	plane.axis = found->metric->axis;
	plane.most = 64 + 4 * found->limit;
	plane.probe = *found->probe;

	double radius =
		index->tree_count > 0 ? guess_radius(&plane, aim, &way_in) : (way_in = INFINITY);

	for (uint32_t shrinks = 0, growths = 0;;)
	{
		double tried = plane.bound = growths < MAX_GROWTHS ? fmin(way_in + radius, reach) : reach;
		Window square = circle_bounds(found->point, distance_ceiling(tried));

		found->count = 0;
		if (list_window(&plane, &square, plane.most))
			take_listed(&plane);
		else if (growths == 0 && isfinite(tried) && shrinks++ < MAX_SHRINKS)
		{
			radius = fmin(radius, reach) * sqrt(aim / (double) plane.search.count);
			continue;
		}
		else
			explore(&plane, square, 0);
		if (tried == reach ||
			(found->count == found->limit && found->rows[found->count - 1].distance <= tried))
			return;
		radius *= found->count > 0 ? sqrt(aim / (double) found->count) : 3;
		radius = fmax(radius, way_in * DISTANCE_ERROR) * (1 + growths++);
		if (plane.search.count == slice_size(plane.search.group))
			growths = MAX_GROWTHS;
	}
}
