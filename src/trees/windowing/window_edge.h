/*
 * The edges of a window through which a segment can enter it.
 *
 * Followed from its left end, a segment that meets a window starts in it, or
 * enters through the left, the lower or the upper edge.  Reported only there,
 * each is found once.
 */
#ifndef GEOMQ_WINDOW_EDGE_H
#define GEOMQ_WINDOW_EDGE_H

#include "core/search/search.h"

typedef enum Entry
{
	ENTERS_LEFT,
	ENTERS_BELOW,
	ENTERS_ABOVE,
	STARTS_INSIDE
} Entry;

/* It is at "place" on the axis, and runs from "low" to "high" on the other. */
typedef struct WindowEdge
{
	Entry entry;
	uint32_t axis;
	uint32_t cell;
	double place;
	double low;
	double high;
} WindowEdge;

static inline WindowEdge
window_edge(const Search *search, Entry entry)
{
	const Window *window = &search->window;
	uint32_t axis = entry != ENTERS_LEFT;
	bool upper = entry == ENTERS_ABOVE;

	return (WindowEdge){.entry = entry,
						.axis = axis,
						.cell = upper ? search->region.max[axis] : search->region.min[axis],
						.place = upper ? window->max[axis] : window->min[axis],
						.low = window->min[1 - axis],
						.high = window->max[1 - axis]};
}

/* For these two, the segment must reach the edge's place. */
static inline bool
passes_below(const Segment *segment, const WindowEdge *edge)
{
	return height_sign(segment, edge->axis, edge->place, edge->low) < 0;
}

static inline bool
passes_above(const Segment *segment, const WindowEdge *edge)
{
	return height_sign(segment, edge->axis, edge->place, edge->high) > 0;
}

/* The segment meets the window. */
static inline Entry
entry_of(const Segment *segment, const Window *window)
{
	bool from_left = segment->from[0] < window->min[0];

	if (segment->from[1] < window->min[1])
		return from_left && height_sign(segment, 0, window->min[0], window->min[1]) >= 0
				   ? ENTERS_LEFT
				   : ENTERS_BELOW;
	if (segment->from[1] > window->max[1])
		return from_left && height_sign(segment, 0, window->min[0], window->max[1]) <= 0
				   ? ENTERS_LEFT
				   : ENTERS_ABOVE;
	return from_left ? ENTERS_LEFT : STARTS_INSIDE;
}

/* The whole test, for a segment that reaches the edge's place. */
static inline bool
enters_through(const Segment *segment, const WindowEdge *edge, const Window *window)
{
	return !passes_below(segment, edge) && !passes_above(segment, edge) &&
		   entry_of(segment, window) == edge->entry;
}

#endif
