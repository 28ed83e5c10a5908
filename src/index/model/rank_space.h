/*
 * Turns the keys on one axis into the cells that the trees know, and back.
 *
 * The key of rank r has cell 2r + 2 and the gap after it cell 2r + 3, so open
 * and closed ends are told apart without knowing what a key's successor is.
 * Ranks come from a dictionary.  Where the keys lie on a grid that is not too
 * fine, as integers and whole seconds do, a rank is a place on that grid, which
 * takes no space and no search.
 */
#ifndef GEOMQ_RANK_SPACE_H
#define GEOMQ_RANK_SPACE_H

#include "core/keys/dictionary.h"
#include "index/model/records.h"

#define CELL_EMPTY 0 /* both ends of an empty span, which overlaps nothing */
#define CELL_BELOW_ALL 1

typedef struct Axis
{
	uint64_t least; /* the heads of the first and the last key */
	uint64_t greatest;
	uint64_t grid; /* its step; 0 with a dictionary */
	uint32_t rank_count;
	Dictionary keys;

	/* Of the spans that are not empty; the first is the greater if there are none. */
	uint32_t first_cell;
	uint32_t last_cell;
	bool has_empties;
} Axis;

/* Writes the axis, and the cells of each record.  "hi" is "lo" on an axis of values. */
extern void axis_build(Axis *axis, Writer *writer, const Records *records, uint32_t number,
					   uint32_t *lo, uint32_t *hi);
extern void axis_serde(Axis *axis, Directory *directory);

static inline uint32_t
cell_of_rank(uint32_t rank)
{
	return 2 * rank + 2;
}

static inline uint32_t
axis_above_all(const Axis *axis)
{
	return cell_of_rank(axis->rank_count) - 1;
}

/* What axis_locate says of a key that has to be looked up in the dictionary. */
#define CELL_UNKNOWN 0

/* The cell that a key lies in: even if it has a rank, odd if it falls in a gap. */
static inline uint32_t
axis_locate(const Axis *axis, Key key)
{
	uint64_t offset = key.head - axis->least;

	if (key.head < axis->least)
		return CELL_BELOW_ALL;
	if (key.head > axis->greatest)
		return axis_above_all(axis);
	if (axis->grid == 1)
		return cell_of_rank((uint32_t) offset) + (key.tail_size > 0);
	if (axis->grid == 0)
		return CELL_UNKNOWN;
	return cell_of_rank((uint32_t) (offset / axis->grid)) +
		   (key.tail_size > 0 || offset % axis->grid != 0);
}

/* The ends of a span that starts or stops in a cell.  A tail is newly allocated. */
extern SpanEnd axis_lower_end(const Axis *axis, uint32_t cell);
extern SpanEnd axis_upper_end(const Axis *axis, uint32_t cell);

/* The heads of the keys with these ranks. */
extern void axis_heads(const Axis *axis, const uint32_t *ranks, size_t count, uint64_t *heads);

#endif
