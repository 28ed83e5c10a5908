/*
 * One query on its way through a tree, and the matches found so far.
 *
 * Trees hand matches over as single pieces and as runs of their lists.  The
 * goal tells them which shortcuts keep the answer right.
 */
#ifndef GEOMQ_SEARCH_H
#define GEOMQ_SEARCH_H

#include "core/search/piece_list.h"

typedef enum Goal
{
	GOAL_LIST, /* every match, once */
	GOAL_TOP,  /* the same, in few runs that know their best piece */
	GOAL_BEST, /* any matches, as long as the best is among them */
	GOAL_SUM,  /* runs may hold too much if negative runs take it out again */
	GOAL_COUNT /* only "count" matters */
} Goal;

/* Consecutive entries of a list.  With a sign of -1 they are taken out of a count or a sum. */
typedef struct Run
{
	const PieceList *list;
	Slice slice;
	int sign;
} Run;

typedef struct Search
{
	const Pieces *pieces;
	uint32_t label; /* the group asked about, and its pieces */
	Slice group;
	Region region;
	bool sloped; /* the region only bounds a match; the window decides */
	Window window;

	Goal goal;
	Direction direction;
	uint64_t enough;              /* a tree may stop at this count */
	const Column *wanted;         /* what will be read of each match; may be NULL */
	const struct Tree *next_tree; /* takes over if this tree gives up; if NULL, it must not */

	const char *structure; /* the name of the tree that answered */
	uint64_t count;
	uint32_t *singles;
	size_t single_count;
	size_t single_capacity;
	uint32_t *lent_singles; /* a buffer that is left, not resized, when they outgrow it */
	Run *runs;
	size_t run_count;
	size_t run_capacity;

	uint32_t first_singles[128];
	Run first_runs[16];
} Search;

extern const PieceList all_pieces;

extern void search_begin(Search *search, const Pieces *pieces, Goal goal);

/* Frees what it has allocated, for a caller that makes many searches. */
extern void search_release(const Search *search);

/* Forgets the matches. */
static inline void
search_clear(Search *search)
{
	search->count = search->single_count = search->run_count = 0;
}

/* Has a search that has just begun start with this buffer for its singles. */
static inline void
search_lend(Search *search, uint32_t *buffer, size_t capacity)
{
	search->singles = search->lent_singles = buffer;
	search->single_capacity = capacity;
}

static inline bool
search_is_done(const Search *search)
{
	return search->count >= search->enough;
}

/* Whether the region asks for a plain overlap on every axis. */
static inline bool
search_is_overlap(const Search *search)
{
	for (uint32_t axis = 0; axis < search->pieces->axis_count; axis++)
		if (search->region.min[axis] > search->region.max[axis])
			return false;
	return !search->region.inside;
}

/* Prefetches what will be read of these pieces, at most a node's worth, should they match. */
static inline void
search_prefetch(const Search *search, uint32_t first, uint32_t count)
{
	if (search->wanted)
		column_prefetch(search->wanted, first, count);
}

extern void search_grow_singles(Search *search);

static inline void
search_add(Search *search, uint32_t piece)
{
	search->count++;
	if (search->goal == GOAL_COUNT)
		return;
	if (UNLIKELY(search->single_count == search->single_capacity))
		search_grow_singles(search);
	search->singles[search->single_count++] = piece;
}

extern void search_add_signed_run(Search *search, const PieceList *list, Slice slice, int sign);

static inline void
search_add_run(Search *search, const PieceList *list, Slice slice)
{
	search_add_signed_run(search, list, slice, 1);
}

/* Adds position first + i of the list for each bit i. */
extern void search_add_mask(Search *search, const PieceList *list, uint32_t first, uint32_t mask);

/* The whole test, for pieces that no tree has vouched for. */
extern bool search_accepts(const Search *search, uint32_t piece);
extern void search_scan(Search *search, const PieceList *list, Slice slice);

/*
 * A scan of at most a node's worth of all_pieces.  "candidates" has a bit for
 * each piece worth testing, and "through" for each segment whose line is known
 * to meet the window.
 */
extern void search_scan_node(Search *search, Slice slice, uint32_t candidates, uint32_t through);

/* Prefetches for a scan of a node's worth of all_pieces. */
extern void search_prefetch_scan(const Search *search, uint32_t first);

/* Adds what another search for the same goal has found. */
extern void search_absorb(Search *search, const Search *other);

/* Fails if more pieces were found than there are, as forged runs could claim. */
extern void search_check_count(const Search *search);

/* Turns the runs into singles. */
extern void search_flatten(Search *search);

/* Drops the matches that search_accepts does not. */
extern void search_filter(Search *search);

#endif
