/*
 * The first matches by weight.  Trees hand over runs that know their best
 * piece; taking that piece splits a run in two, so k rows cost O(k log n).
 */
#include "core/base/min_heap.h"
#include "index/query/answers.h"
#include "index/query/compound.h"

/* A run with its best piece, or without a list the piece at slice.from. */
typedef struct Candidate
{
	const PieceList *list;
	Slice slice;
	Minimum best;
} Candidate;

typedef struct CandidateQueue
{
	const Weights *weights;
	Direction direction;
	Candidate *candidates;
	size_t count;
	size_t capacity;
	MinHeap heap; /* the priority in the high half, the candidate's number in the low */
} CandidateQueue;

int
ranked_row_compare(const RankedRow *a, const RankedRow *b, Direction direction)
{
	int order = key_compare(a->weight, b->weight);
	bool has_null =
		decimal_class(a->weight) == DECIMAL_NULL || decimal_class(b->weight) == DECIMAL_NULL;

	if (order == 0)
		return row_id_compare(a->id, b->id);
	return direction == HEAVIEST_FIRST && !has_null ? -order : order;
}

static Candidate
candidate_of_piece(const Weights *weights, Direction direction, uint32_t piece)
{
	return (Candidate){.slice = {piece, piece + 1},
					   .best = {.value = column_get(&weights->priorities[direction], piece)}};
}

static Candidate
candidate_of_run(const Weights *weights, Direction direction, const PieceList *list, Slice slice)
{
	return (Candidate){list, slice, piece_list_best(list, weights, direction, slice)};
}

static uint32_t
best_position(const Weights *weights, Direction direction, const Candidate *candidate)
{
	return candidate->list
			   ? piece_list_best_position(candidate->list, weights, direction, candidate->best)
			   : candidate->slice.from;
}

static uint32_t
piece_of(const Candidate *candidate, uint32_t position)
{
	return candidate->list ? piece_list_get(candidate->list, position) : position;
}

static uint32_t
best_piece(const Search *search)
{
	const Weights *weights = search->pieces->weights;
	Candidate best = {0};

	if (search->single_count == 1 && search->run_count == 0)
		return search->singles[0];
	for (size_t i = 0; i < search->single_count + search->run_count; i++)
	{
		Candidate next = i < search->run_count
							 ? candidate_of_run(weights, search->direction, search->runs[i].list,
												search->runs[i].slice)
							 : candidate_of_piece(weights, search->direction,
												  search->singles[i - search->run_count]);

		if (i == 0 || next.best.value < best.best.value)
			best = next;
	}
	return piece_of(&best, best_position(weights, search->direction, &best));
}

static RowId
lowest_id(const GeoIndex *index, Search *search)
{
	RowId lowest = {UINT64_MAX, UINT64_MAX};

	search_flatten(search);
	for (size_t i = 0; i < search->single_count; i++)
	{
		RowId id = index_piece_id(index, search->singles[i]);

		if (row_id_compare(id, lowest) < 0)
			lowest = id;
	}
	return lowest;
}

bool
answer_best(const GeoIndex *index, const Probe *probe, Direction direction, RowId *id, Key *weight)
{
	const Weights *weights = index->pieces.weights;
	Search search;

	search_begin(&search, &index->pieces, weights ? GOAL_BEST : GOAL_LIST);
	search.direction = direction;
	route_query(index, probe, &search);
	if (search.single_count + search.run_count == 0)
		return false;

	uint32_t piece = weights ? best_piece(&search) : 0;

	*id = weights ? index_piece_id(index, piece) : lowest_id(index, &search);
	if (weight)
		*weight = weights ? weight_of(weights, piece) : NULL_WEIGHT;
	return true;
}

static void
enqueue(CandidateQueue *queue, Candidate candidate)
{
	RESERVE(queue->candidates, queue->capacity, queue->count + 1);
	queue->candidates[queue->count] = candidate;
	min_heap_push(&queue->heap, (uint64_t) candidate.best.value << 32 | queue->count++);
}

static void
enqueue_run(CandidateQueue *queue, const PieceList *list, Slice slice)
{
	if (slice.from < slice.to)
		enqueue(queue, candidate_of_run(queue->weights, queue->direction, list, slice));
}

static uint32_t
take_best(CandidateQueue *queue)
{
	if (queue->heap.count == 0)
		fail_damaged("A run has lost its pieces");

	Candidate taken = queue->candidates[(uint32_t) min_heap_pop(&queue->heap)];
	uint32_t position = best_position(queue->weights, queue->direction, &taken);

	if (taken.list)
	{
		enqueue_run(queue, taken.list, (Slice){taken.slice.from, position});
		enqueue_run(queue, taken.list, (Slice){position + 1, taken.slice.to});
	}
	return piece_of(&taken, position);
}

/* Without weights, the order is that of the ids. */
static size_t
top_by_id(const GeoIndex *index, const Probe *probe, uint64_t limit, RankedRow **rows)
{
	IdList ids = {0};

	answer_ids(index, probe, &ids);
	for (size_t i = 0; !ids.high && i < ids.count; i++)
		ids.low[i] ^= SIGN_BIT;

	Pair *order = order_wide_keys(ids.high, ids.low, ids.count);
	size_t count = LESSER(limit, ids.count);

	*rows = NEW_ARRAY(RankedRow, count);
	for (size_t i = 0; i < count; i++)
		(*rows)[i] = (RankedRow){{ids.high ? ids.high[order[i].value] : 0, ids.low[order[i].value]},
								 NULL_WEIGHT};
	return count;
}

/* Returns the number of matches, which take_best then gives in order. */
static uint64_t
queue_matches(CandidateQueue *queue, const GeoIndex *index, const Probe *probe)
{
	Search search;

	search_begin(&search, &index->pieces, GOAL_TOP);
	route_query(index, probe, &search);
	search_check_count(&search);
	RESERVE(queue->candidates, queue->capacity, search.single_count + search.run_count);
	RESERVE(queue->heap.entries, queue->heap.capacity, queue->capacity);
	for (size_t i = 0; i < search.single_count; i++)
		enqueue(queue, candidate_of_piece(queue->weights, queue->direction, search.singles[i]));
	for (size_t i = 0; i < search.run_count; i++)
		enqueue_run(queue, search.runs[i].list, search.runs[i].slice);
	return search.count;
}

size_t
answer_top(const GeoIndex *index, const Probe *probe, Direction direction, uint64_t limit,
		   RankedRow **rows)
{
	CandidateQueue queue = {.weights = index->pieces.weights, .direction = direction};

	if (!queue.weights)
		return top_by_id(index, probe, limit, rows);

	uint64_t matches = queue_matches(&queue, index, probe);
	size_t count = LESSER(limit, matches);

	*rows = NEW_ARRAY(RankedRow, count);
	for (size_t i = 0; i < count; i++)
	{
		uint32_t piece = take_best(&queue);

		(*rows)[i] = (RankedRow){index_piece_id(index, piece), weight_of(queue.weights, piece)};
	}
	return count;
}

static void
append_id(IdList *ids, const GeoIndex *index, uint32_t piece)
{
	RESERVE(ids->low, ids->low_capacity, ids->count + 1);
	ids->low[ids->count++] = column_get64(&index->id_low, piece) ^ SIGN_BIT;
}

void
answer_first_ids(const GeoIndex *index, const Probe *probe, uint64_t limit, IdList *ids)
{
	CandidateQueue queue = {.weights = index->pieces.weights, .direction = LIGHTEST_FIRST};
	Search search;

	ASSERT(queue.weights && !index->type.uuid_ids);
	if (limit == 1)
	{
		search_begin(&search, &index->pieces, GOAL_TOP);
		route_query(index, probe, &search);
		if (search.count > 0)
			append_id(ids, index, best_piece(&search));
		return;
	}
	for (uint64_t left = queue_matches(&queue, index, probe); left > 0 && limit > 0;
		 left--, limit--)
		append_id(ids, index, take_best(&queue));
}

/* The pieces lie in the order of their values, so the matches are neighbours. */
void
answer_outermost_ids(const GeoIndex *index, const Probe *probe, bool greatest_first, uint64_t limit,
					 IdList *ids)
{
	Search search;

	ASSERT(index->type.axis_count == 1 && index->pieces.points_only[0] && !index->type.uuid_ids);
	search_begin(&search, &index->pieces, GOAL_LIST);
	route_query(index, probe, &search);
	for (uint32_t i = 0; i < LESSER(limit, search.count); i++)
		append_id(ids, index,
				  (search.single_count > 0 ? search.singles[0] : search.runs[0].slice.from) +
					  (greatest_first ? (uint32_t) search.count - 1 - i : i));
}

void
answer_some_ids(const GeoIndex *index, const Probe *probe, uint64_t limit, IdList *ids)
{
	size_t end = ids->count + limit;
	Search search;

	ASSERT(!index->type.uuid_ids && !index_has_multipiece_rows(index));
	search_begin(&search, &index->pieces, GOAL_LIST);
	search.enough = limit;
	route_query(index, probe, &search);
	for (size_t i = 0; i < search.single_count && ids->count < end; i++)
		append_id(ids, index, search.singles[i]);
	for (const Run *run = search.runs; run < search.runs + search.run_count; run++)
		for (uint32_t at = run->slice.from; at < run->slice.to && ids->count < end; at++)
			append_id(ids, index, piece_list_get(run->list, at));
}
