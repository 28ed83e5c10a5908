/*
 * Turns the keys on one axis into the cells that the trees know, and back.
 *
 * The key of rank r has cell 2r + 2 and the gap after it cell 2r + 3, so open
 * and closed ends are told apart without knowing what a key's successor is.
 * Ranks come from a dictionary, or where the keys lie close enough together
 * are the key less the least key, which takes no space and no search.
 */
#ifndef GEOMQ_AXIS_H
#define GEOMQ_AXIS_H

#include "index/item.h"
#include "trees/dictionary.h"

#define CELL_EMPTY 0 /* both ends of an empty span, which overlaps nothing */
#define CELL_BELOW_ALL 1

typedef struct Axis
{
	bool direct;
	uint64_t least;		 /* of a direct axis */
	uint32_t rank_count; /* with those that no key of a direct axis has */
	bool has_empties;
	Dictionary keys;
} Axis;

extern void axis_transfer(Axis *axis, Directory *directory);

static inline uint32_t
cell_of_rank(uint32_t rank)
{
	return 2 * rank + 2;
}

static inline uint32_t
axis_last_cell(const Axis *axis)
{
	return cell_of_rank(axis->rank_count) - 1;
}

/* The cell that a key lies in: even if it has a rank, odd if it falls in a gap. */
static inline uint32_t
axis_locate(const Axis *axis, Key key)
{
	if (!axis->direct)
	{
		bool present;
		uint32_t rank = dictionary_find(&axis->keys, key, &present);

		return cell_of_rank(rank) - !present;
	}
	if (key.head < axis->least)
		return CELL_BELOW_ALL;
	if (key.head - axis->least >= axis->rank_count)
		return axis_last_cell(axis);
	return cell_of_rank((uint32_t) (key.head - axis->least)) + (key.tail_size > 0);
}

/* The ends of a span that starts or stops in a cell.  A tail is newly allocated. */
extern SpanEnd axis_lower_end(const Axis *axis, uint32_t cell);
extern SpanEnd axis_upper_end(const Axis *axis, uint32_t cell);

#endif
