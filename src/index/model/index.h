/*
 * An open index value.
 *
 * Opening reads the directory and nothing else.  The result depends on the
 * frame alone, so it serves any bytes for which frame_matches holds.
 */
#ifndef GEOMQ_INDEX_H
#define GEOMQ_INDEX_H

#include "core/format/frame.h"
#include "core/search/tree_ops.h"
#include "index/model/rank_space.h"

#define MAX_TREES 3

/* docs/format.md gives the order in which these are stored. */
typedef struct GeoIndex
{
	Reader *reader;
	Frame frame;

	ItemType type;
	Structure structure;
	uint32_t row_count;
	uint64_t skipped;
	int32_t srid;
	uint32_t weight_scale; /* the decimal places that answers show at least */

	Axis axes[MAX_AXES];
	Dictionary labels;
	Column label_starts; /* pieces are grouped by label */
	Pieces pieces;
	Column shapes;

	/* For each piece, the facts of its row. */
	Column id_high;
	Column id_low;
	Column detail_ranks;
	Dictionary details;

	/* Empty unless some row has several pieces. */
	Column piece_rows;
	Column row_starts; /* into row_pieces */
	Column row_pieces;

	/* Asked in this order, until one answers. */
	uint32_t tree_count;
	Tree trees[MAX_TREES];
} GeoIndex;

/* The reader must stay where it is while the index is used.  Allocates through the host. */
extern GeoIndex *index_from_reader(Reader *reader);

extern void index_serde(GeoIndex *index, Directory *directory);

static inline bool
index_has_multipiece_rows(const GeoIndex *index)
{
	return index->piece_rows.count > 0;
}

static inline uint32_t
index_piece_row(const GeoIndex *index, uint32_t piece)
{
	return index_has_multipiece_rows(index) ? column_get(&index->piece_rows, piece) : piece;
}

static inline RowId
index_piece_id(const GeoIndex *index, uint32_t piece)
{
	return (RowId){index->type.uuid_ids ? column_get64(&index->id_high, piece) : 0,
				   column_get64(&index->id_low, piece)};
}

#endif
