/*
 * From the pieces that match to the rows that do, for multiranges and paths.
 * Both take a finished GOAL_LIST search, and leave one piece of each row that
 * they keep.
 */
#ifndef GEOMQ_MULTIPIECE_ROWS_H
#define GEOMQ_MULTIPIECE_ROWS_H

#include "index/model/index.h"

/* With "whole", a row is kept only if all its pieces are listed. */
extern void keep_one_piece_a_row(const GeoIndex *index, bool whole, Search *search);

/* Keeps the rows whose segments leave no gap in a region that runs along one axis. */
extern void keep_covering_rows(const GeoIndex *index, uint32_t along, Search *search);

#endif
