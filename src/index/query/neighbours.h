/*
 * Rows with their distance from a query, and their exact order.
 */
#ifndef GEOMQ_NEIGHBOURS_H
#define GEOMQ_NEIGHBOURS_H

#include "index/model/index.h"

/* What the keys of an axis stand for, which only the host knows. */
typedef enum Measure
{
	MEASURE_INTEGERS,
	MEASURE_DOUBLES,
	MEASURE_DECIMALS,
	MEASURE_PLANE /* doubles on the axis and on the next */
} Measure;

typedef struct Metric
{
	Measure measure;
	uint32_t axis;

	/* The rest is for integers. */
	double unit;      /* so many make a distance of 1 */
	bool discrete;    /* an open end stands for the next key inside it */
	int64_t infinity; /* this key and its complement are infinite; 0 if none is */
} Metric;

typedef enum GapClass
{
	GAP_FINITE,
	GAP_HALVED, /* between doubles, and too large for one */
	GAP_INFINITE,
	GAP_NAN
} GapClass;

/* An exact distance on one axis.  Gaps compare field by field. */
typedef struct Gap
{
	GapClass class;
	Key size;
	double rest; /* what rounding has taken from a double */
} Gap;

typedef struct Neighbour
{
	RowId id;
	double distance; /* rounded; in the plane, by up to DISTANCE_ERROR */
	uint32_t row;    /* its number in its index */
	bool removed;    /* the index is a removed part */
	union
	{
		Gap gap;
		Segment nearest; /* the segment, or the point of a box, to which the distance is */
	};
} Neighbour;

/* A search for the nearest rows, and the best that it has found. */
typedef struct Neighbours
{
	const Metric *metric;
	const Probe *probe;
	double point[2]; /* the probe's, in the plane */
	uint64_t limit;  /* the rows wanted; at least 1 */
	double reach;    /* rows further away are not; NaN for no bound */

	Neighbour *rows;
	size_t count;
	size_t capacity;
} Neighbours;

extern int distances_compare(const Neighbours *found, const Neighbour *a, const Neighbour *b);

/* By distance, then by id. */
extern int neighbours_compare(const Neighbours *found, const Neighbour *a, const Neighbour *b);

/* A new array whose values are the positions of the rows, in that order. */
extern Pair *neighbours_order(const Neighbours *found);

/* Returns a new row, for the caller to give a distance. */
static inline Neighbour *
neighbours_add(Neighbours *found, const GeoIndex *index, uint32_t piece)
{
	RESERVE(found->rows, found->capacity, GREATER(found->count + 1, 8));

	Neighbour *row = &found->rows[found->count++];

	row->id = index_piece_id(index, piece);
	row->row = index_piece_row(index, piece);
	return row;
}

/* Sorts the rows, which are of this index, and keeps each once, up to the limit. */
extern void neighbours_settle(Neighbours *found, const GeoIndex *index);

/* These leave the nearest rows of one index, settled.  They start with none. */
extern void find_nearest_on_line(const GeoIndex *index, Neighbours *found);
extern void find_nearest_in_plane(const GeoIndex *index, Neighbours *found);

#endif
