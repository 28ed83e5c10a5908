#include "compare.h"

#include <inttypes.h>
#include <stdio.h>

#include "arena.h"
#include "compounds.h"
#include "distances.h"
#include "draw.h"
#include "index/build/verify.h"
#include "index/query/profile.h"
#include "oracle.h"
#include "core/format/simd.h"

typedef struct Trial
{
	const Model *model;
	const PartSet *set;
	Query query;
	Probe probe;
} Trial;

static void
agree(const Trial *trial, bool same, const char *question)
{
	const Query *query = &trial->query;

	if (same)
		return;
	for (uint32_t axis = 0; axis < trial->model->type.axis_count; axis++)
		fprintf(stderr, "axis %u: half steps %" PRId64 " to %" PRId64 "\n", axis,
				query->on[axis].lo, query->on[axis].hi);
	fault("wrong %s for relation %d and label %" PRId64 ", from %d parts", question,
		  query->relation, query->label, trial->set->count);
}

/* Bags are compared by the sums of their members' hashes. */
static uint64_t
hash_id(RowId id)
{
	return scramble(scramble(id.high + 1) + id.low);
}

static uint64_t
hash_key(uint64_t hash, Key key)
{
	return scramble(scramble(hash + key.head) + host_crc32c(0, key.tail, key.tail_size));
}

static uint64_t
hash_span(uint64_t hash, Span span)
{
	return hash_key(hash_key(hash + span.lo.kind, span.lo.key) + span.hi.kind, span.hi.key);
}

static uint64_t
hash_row(const ItemType *type, StoredRow row)
{
	uint64_t hash = hash_key(hash_id(row.facts.id), row.facts.label);

	hash = hash_key(hash_key(hash, row.facts.detail), row.facts.weight);
	for (const Piece *piece = row.pieces; piece < row.pieces + row.piece_count; piece++)
		for (uint32_t axis = 0; axis < type->axis_count; axis++)
			hash = hash_span(hash + piece->shape, piece->spans[axis]);
	return hash;
}

static bool
same_weight(const Trial *trial, Key found, Weight expected)
{
	return key_compare(found, model_weight(trial->model, expected)) == 0;
}

static void
compare_ids(const Trial *trial, Matches matches)
{
	IdList ids = {0};
	uint64_t balance = 0;

	parts_ids(trial->set, &trial->probe, &ids);
	agree(trial, ids.count == matches.count, "number of ids");
	for (size_t i = 0; i < ids.count; i++)
		balance += hash_id(matches.rows[i]->id) - hash_id(trial->model->type.uuid_ids
															  ? (RowId){ids.high[i], ids.low[i]}
															  : (RowId){0, ids.low[i] ^ SIGN_BIT});
	agree(trial, balance == 0, "ids");
}

static void
compare_marks(const Trial *trial, Matches matches)
{
	const GeoIndex *index = trial->set->parts[0].index;
	bool *marks = NEW_ZEROED(bool, index->row_count);
	uint64_t balance = 0;

	answer_mark_rows(index, &trial->probe, marks);
	for (uint32_t row = 0; row < index->row_count; row++)
		if (marks[row])
			balance += hash_id(index_read_row(index, row).facts.id);
	for (size_t i = 0; i < matches.count; i++)
		balance -= hash_id(matches.rows[i]->id);
	agree(trial, balance == 0, "marks");
}

static void
compare_ranking(const Trial *trial, Matches matches, Direction direction)
{
	uint64_t limits[] = {0, 1, 3, 10, 10, 70, one_in(4) ? INT64_MAX : 2};
	uint64_t limit = DRAW_FROM(limits);
	RankedRow best;
	RankedRow *top;
	bool found = parts_best(trial->set, &trial->probe, direction, &best.id, &best.weight);
	size_t count = parts_top(trial->set, &trial->probe, direction, limit, &top);

	rank_matches(matches, direction);
	agree(trial, found == (matches.count > 0), "presence of a best row");
	agree(trial,
		  !found || (row_id_compare(best.id, matches.rows[0]->id) == 0 &&
					 same_weight(trial, best.weight, matches.rows[0]->weight)),
		  "best row");
	agree(trial, count == LESSER(limit, matches.count), "number of top rows");
	for (size_t i = 0; i < count; i++)
		agree(trial,
			  row_id_compare(top[i].id, matches.rows[i]->id) == 0 &&
				  same_weight(trial, top[i].weight, matches.rows[i]->weight),
			  "top row");
}

static void
compare_matches(const Trial *trial, Matches matches)
{
	agree(trial, parts_count(trial->set, &trial->probe) == matches.count, "count");
	agree(trial, parts_any(trial->set, &trial->probe) == (matches.count > 0), "any");
	compare_ids(trial, matches);
	if (trial->model->type.weight != WEIGHT_NONE)
		agree(trial, same_weight(trial, parts_sum(trial->set, &trial->probe), sum_matches(matches)),
			  "sum");
	compare_ranking(trial, matches, (Direction) draw(DIRECTION_COUNT));
	if (one_in(10))
		agree(trial, parts_explain(trial->set, &trial->probe).matches == matches.count, "explain");
	if (one_in(10) && trial->set->count == 1)
		compare_marks(trial, matches);
}

static bool
same_span(const Trial *trial, Span found, Interval expected)
{
	uint32_t axis = trial->model->type.axis_count - 1;

	return hash_span(0, found) == hash_span(0, model_span(trial->model, axis, expected));
}

static void
compare_profile(const Trial *trial)
{
	Level *levels;
	Stretch *stretches;
	size_t count = find_levels(trial->model, &trial->query, false, &levels);
	uint64_t peak = 0;

	agree(trial, profile_stretches(trial->set, &trial->probe, &stretches) == count,
		  "number of stretches");
	for (size_t i = 0; i < count; i++)
	{
		agree(trial,
			  same_span(trial, stretches[i].span, levels[i].interval) &&
				  stretches[i].count == levels[i].count &&
				  same_weight(trial, stretches[i].sum, levels[i].sum),
			  "stretch");
		peak = GREATER(peak, levels[i].count);
	}
	agree(trial, profile_peak(trial->set, &trial->probe) == peak, "peak");
	if (trial->model->type.weight != WEIGHT_NONE)
		agree(trial,
			  same_weight(trial, profile_peak_sum(trial->set, &trial->probe),
						  highest_sum(levels, count)),
			  "peak sum");
}

static void
compare_cover(const Trial *trial)
{
	Level *levels;
	Stretch *stretches;
	size_t count = find_levels(trial->model, &trial->query, true, &levels);
	size_t found = profile_cover(trial->set, &trial->probe, &stretches);
	size_t next = 0;

	for (size_t i = 0; i < count; i++)
		if (levels[i].count > 0)
			agree(trial,
				  next < found && same_span(trial, stretches[next++].span, levels[i].interval),
				  "cover");
	agree(trial, next == found, "length of the cover");
}

static bool
has_timeline(const ItemType *type, const Query *query)
{
	return type->axis_count == 1 ||
		   (type->axis_count == 2 && !item_is_plane(type) && item_axis_is_value(type, 0) &&
			query->on[0].lo == query->on[0].hi && query->on[0].lo % 2 == 0);
}

void
compare_answers(const Model *model, const PartSet *set, int query_count)
{
	bool has_avx2 = simd_use_avx2;

	for (int i = 0; i < query_count; i++)
	{
		uint64_t mark = arena_mark();
		Trial trial = {model, set, draw_query(model)};

		trial.probe = model_probe(model, &trial.query);
		simd_use_avx2 = has_avx2 && i % 2 == 0;
		compare_matches(&trial, find_matches(model, &trial.query));
		if (has_timeline(&model->type, &trial.query) && one_in(2))
		{
			compare_profile(&trial);
			compare_cover(&trial);
		}
		if (one_in(8 + model->row_count / 100))
			compare_nearest(model, set, trial.query);
		if (one_in((item_is_plane(&model->type) ? 16 : 4) + model->row_count / 100))
			compare_matches(&trial, draw_compound(model, trial.query, &trial.probe));
		arena_release(mark);
	}
	simd_use_avx2 = has_avx2;
}

static void
compare_extent(const Model *model, const GeoIndex *index, uint32_t axis)
{
	Interval hull = {NO_BOUND, -NO_BOUND};

	for (const Row *row = model->rows; row < model->rows + model->row_count; row++)
		for (const Box *box = row->boxes; box < row->boxes + row->box_count; box++)
			if (!is_empty(box->on[axis]))
				hull = (Interval){LESSER(hull.lo, box->on[axis].lo),
								  GREATER(hull.hi, box->on[axis].hi)};
	EXPECT(hash_span(0, index_extent(index, axis)) == hash_span(0, model_span(model, axis, hull)));
}

void
compare_contents(const Model *model, const GeoIndex *index)
{
	uint64_t mark = arena_mark();
	uint64_t balance = 0;

	index_verify(index);
	EXPECT(index->row_count == model->row_count);
	for (uint32_t axis = 0; axis < model->type.axis_count; axis++)
		compare_extent(model, index, axis);
	for (uint32_t row = 0; row < model->row_count; row++)
	{
		balance += hash_row(&model->type, index_read_row(index, row)) -
				   hash_row(&model->type, model_row(model, &model->rows[row]));
		arena_release(mark);
	}
	EXPECT(balance == 0);
	arena_release(mark);
}
