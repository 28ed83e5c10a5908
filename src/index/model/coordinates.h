/*
 * Reads the pieces of an index as boxes and segments, on two axes of doubles
 * that follow one another.
 */
#ifndef GEOMQ_COORDINATES_H
#define GEOMQ_COORDINATES_H

#include "index/model/index.h"

/* So many pieces are read together, so that their cache misses overlap. */
#define COORDINATE_BATCH 32

/* "axis" is that of x. */
extern void read_boxes(const GeoIndex *index, uint32_t axis, const uint32_t *pieces, size_t count,
					   Window *boxes);

/* Whether the piece with this bounding box is a sloped segment, and not the box itself. */
static inline bool
is_sloped_piece(const GeoIndex *index, uint32_t piece, const Window *box, Segment *segment)
{
	if (LIKELY(!pieces_are_sloped(&index->pieces)) || box->min[0] == box->max[0] ||
		box->min[1] == box->max[1])
		return false;
	*segment = segment_across(box, column_get(&index->pieces.descends, piece));
	return true;
}

#endif
