/*
 * The pieces that the trees of an index share.  A piece's number is its place
 * in these columns; trees hold numbers and look the rest up here.
 */
#ifndef GEOMQ_PIECES_H
#define GEOMQ_PIECES_H

#include "core/format/key_blocks.h"
#include "core/geometry/predicates.h"
#include "core/keys/weights.h"
#include "core/search/piece_groups.h"

#define SEGMENT_WORDS 4

typedef struct Pieces
{
	uint32_t count;
	uint32_t axis_count;
	bool points_only[MAX_AXES]; /* lo is hi for every piece, and stored once */
	Column lo[MAX_AXES];
	Column hi[MAX_AXES];

	/*
	 * Only if some piece is a sloped segment.  Its ends follow from its cells,
	 * but a tree that tests long segments often has them copied.
	 */
	Column descends;
	const KeyBlocks *coordinates[2]; /* the heads of the keys, by rank; set by the index */
	Column segments;
	Window extent;

	Weights *weights; /* may be NULL */
} Pieces;

/*
 * What an index will be asked.  Any index lists overlaps, and answers the rest
 * by visiting them.  The exception is the weights: they serve the needs given, and no other.
 */
enum
{
	NEED_WITHIN = 1,
	NEED_COUNT = 2,
	NEED_SUM = 4,
	NEED_FIRST = 8, /* alone, it takes a weight's head for the piece's priority, below 2^32 */
	NEED_EVERYTHING = 31
};

/* The pieces in memory, which every tree is built from. */
typedef struct BuildInput
{
	Writer *writer;
	int needs;
	uint32_t axis_count;
	bool points_only[MAX_AXES];
	uint32_t *lo[MAX_AXES];
	uint32_t *hi[MAX_AXES];
	WeightsInput *weights;
	PieceGroups all; /* grouped by label */
	Pieces *stored;

	/* Only if some piece is a sloped segment. */
	Segment *segments;
	Window extent;
	uint32_t box_overlap; /* the bounding boxes over an average point of the extent */
} BuildInput;

/* Sets the extent and the overlap, which do not depend on the order of the segments. */
extern void input_measure_segments(BuildInput *input);

/* Writes the cells and the directions of segments, and fills input->stored. */
extern void pieces_write(const BuildInput *input);

/* Stores the ends of the segments as doubles too, if they are long enough to be tested often. */
extern void pieces_copy_long_segments(const BuildInput *input);
extern void pieces_serde(Pieces *pieces, Directory *directory);
extern Segment piece_segment(const Pieces *pieces, uint32_t piece);

static inline bool
pieces_are_sloped(const Pieces *pieces)
{
	return pieces->descends.count > 0;
}

/* The pieces that are more than a point on an axis, or the others, grouped by label. */
extern PieceGroups groups_by_length(const BuildInput *input, uint32_t axis, bool have_length);

/* Whether some piece is more than a point on both of two axes. */
extern bool input_has_areas(const BuildInput *input);

#endif
