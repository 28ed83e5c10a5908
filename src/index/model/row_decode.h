/*
 * Reads the rows of an index back, in the form in which a builder takes them.
 * Keys come as stored: the host checks each before it makes a value of it.
 */
#ifndef GEOMQ_ROW_DECODE_H
#define GEOMQ_ROW_DECODE_H

#include "index/model/index.h"

typedef struct StoredRow
{
	RowFacts facts;
	uint32_t piece_count;
	Piece *pieces;
} StoredRow;

/* Rows are numbered from 0 to row_count - 1. */
extern StoredRow index_read_row(const GeoIndex *index, uint32_t row);
extern void stored_row_free(StoredRow *row);

/* The least span that covers an axis; END_EMPTY if nothing is on it. */
extern Span index_extent(const GeoIndex *index, uint32_t axis);

#endif
