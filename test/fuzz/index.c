/*
 * A libFuzzer target: opens the input as an index, and does all that SQL can do with one.
 *
 * Each step must end in an answer or in a failure.  If the value verifies, its trees must also
 * answer as a scan of its rows does.
 */
#include <math.h>

#include "../core/arena.h"
#include "../core/draw.h"
#include "../core/forgery.h"
#include "../core/pager.h"
#include "core/geometry/distance.h"
#include "index/build/verify.h"
#include "index/query/nearest.h"
#include "index/query/profile.h"
#include "input.h"
#include "target.h"
#include "core/format/simd.h"

#define QUERY_COUNT 5
#define MAX_MEMBERS 3
#define MEMORY_FOR_ANY_VALUE (16 << 20)
#define MEMORY_PER_BYTE 4096

typedef struct Session
{
	uint8_t flags;
	Bytes value;
	const GeoIndex *index;
	IndexPart parts[3];
	PartSet set;
	Probe probe;
} Session;

/* Reads all of an answer, so that a sanitizer sees if any of it is not there. */
static void
touch(const void *bytes, size_t size)
{
	host_crc32c(0, bytes, size);
}

static void
touch_span(Span span)
{
	if (end_has_key(span.lo.kind))
		touch(span.lo.key.tail, span.lo.key.tail_size);
	if (end_has_key(span.hi.kind))
		touch(span.hi.key.tail, span.hi.key.tail_size);
}

static void
print_weight(const Session *session, Key weight)
{
	int64_t whole;

	if (decimal_class(weight) != DECIMAL_NULL && !decimal_to_int(weight, &whole))
		host_free(decimal_to_text(weight, parts_weight_scale(&session->set)));
}

static void
open_index(void *context)
{
	Session *session = context;

	session->index = open_value(session->value, session->flags & FLAG_PAGED);
	if (!(session->flags & FLAG_VERIFY))
		session->index =
			without_first_trees(session->index, session->flags / FLAG_SKIPPED_TREES % MAX_TREES);
	for (size_t i = 0; i < COUNT_OF(session->parts); i++)
		session->parts[i] = (IndexPart){session->index, i == 1};
	session->set = (PartSet){session->flags & FLAG_PARTS ? 3 : 1, session->parts};
}

/* Mostly at or beside a key that the index has. */
static Key
draw_key(const GeoIndex *index, uint32_t number)
{
	const Axis *axis = &index->axes[number];
	Key key = {draw_bits()};

	if (axis->rank_count > 0 && !one_in(10))
		key = axis_lower_end(axis, cell_of_rank((uint32_t) draw(axis->rank_count))).key;
	if (one_in(3))
		key.head += (uint64_t) draw(3) - 1;
	if (!item_is_plane(&index->type))
		return key;
	return key_from_double(isnan(key_to_double(key)) ? 0 : key_to_double(key));
}

/* Only what the SQL functions let through: ends in order, and in the plane closed and no NaN. */
static Span
draw_span(const GeoIndex *index, uint32_t axis)
{
	Key a = draw_key(index, axis);
	Key b = one_in(3) ? a : draw_key(index, axis);
	Span span = key_compare(a, b) < 0 ? span_between(a, b) : span_between(b, a);
	bool plane = item_is_plane(&index->type);

	if (!plane && one_in(20))
		return EMPTY_SPAN;
	if (!plane && key_compare(a, b) != 0)
	{
		span.lo.kind = (EndKind) draw(END_UNBOUNDED);
		span.hi.kind = (EndKind) draw(END_UNBOUNDED);
	}
	if (one_in(5))
		span.lo = (SpanEnd){key_from_double(-INFINITY), plane ? END_CLOSED : END_UNBOUNDED};
	if (one_in(5))
		span.hi = (SpanEnd){key_from_double(INFINITY), plane ? END_CLOSED : END_UNBOUNDED};
	return span;
}

/* Any two axes can claim to hold a point. */
static void
add_circle(Probe *probe, uint32_t axis)
{
	Circle *circle = &probe->compound->circles[probe->compound->circle_count++];

	*circle = (Circle){axis, .radius = one_in(10) ? INFINITY : ldexp(1, (int) draw(40) - 10)};
	for (uint32_t side = 0; side < 2; side++)
	{
		double place = key_to_double(probe->spans[axis + side].lo.key);

		circle->center[side] = isfinite(place) ? place : 0;
	}

	Window bounds = circle_bounds(circle->center, circle->radius);

	for (uint32_t side = 0; side < 2; side++)
		probe->spans[axis + side] =
			span_between(key_from_double(bounds.min[side]), key_from_double(bounds.max[side]));
}

static void
add_members(const GeoIndex *index, Compound *compound, uint32_t axis)
{
	Span *members = compound->members[axis] = NEW_ARRAY(Span, MAX_MEMBERS);
	uint32_t count = 1;

	members[0] = draw_span(index, axis);
	for (int tries = 0; tries < 8 && count < MAX_MEMBERS; tries++)
	{
		members[count] = draw_span(index, axis);
		count += end_has_key(members[count - 1].hi.kind) && end_has_key(members[count].lo.kind) &&
				 key_compare(members[count - 1].hi.key, members[count].lo.key) < 0;
	}
	compound->member_counts[axis] = count;
}

static void
make_compound(const GeoIndex *index, Probe *probe)
{
	uint32_t axis_count = index->type.axis_count;
	bool plane = item_is_plane(&index->type);

	probe->compound = NEW_ZEROED(Compound, 1);
	probe->compound->relation = probe->relation;
	probe->relation = RELATION_COMPOUND;
	if (probe->compound->relation != RELATION_CONTAINS && axis_count > 1 && (plane || one_in(4)))
		add_circle(probe, (uint32_t) draw(axis_count - 1));
	else
		for (uint32_t axis = 0; axis < axis_count && !plane; axis++)
			if (!one_in(3))
				add_members(index, probe->compound, axis);
}

static void
draw_probe(void *context)
{
	Session *session = context;
	const GeoIndex *index = session->index;
	uint32_t label_count = dictionary_size(&index->labels);

	reader_begin(index->reader);
	session->probe = (Probe){one_in(2) ? RELATION_OVERLAPS : (Relationship) draw(3)};
	if (label_count > 0)
		session->probe.label = dictionary_key(&index->labels, (uint32_t) draw(label_count));
	for (uint32_t axis = 0; axis < index->type.axis_count; axis++)
		session->probe.spans[axis] = draw_span(index, axis);
	if (one_in(4))
		make_compound(index, &session->probe);
}

static void
ask_count(void *context)
{
	const Session *session = context;

	parts_any(&session->set, &session->probe);
	parts_count(&session->set, &session->probe);
}

static void
ask_ids(void *context)
{
	const Session *session = context;
	IdList ids = {0};

	parts_ids(&session->set, &session->probe, &ids);
	touch(ids.low, ids.count * sizeof(*ids.low));
	if (session->index->type.uuid_ids)
		touch(ids.high, ids.count * sizeof(*ids.high));
	if (one_in(4))
		EXPECT(strlen(parts_explain(&session->set, &session->probe).structure) > 0);
	if (one_in(4))
		answer_mark_rows(session->index, &session->probe,
						 NEW_ZEROED(bool, session->index->row_count));
}

static void
ask_sum(void *context)
{
	const Session *session = context;

	if (session->index->type.weight != WEIGHT_NONE)
		print_weight(session, parts_sum(&session->set, &session->probe));
}

static void
ask_best(void *context)
{
	const Session *session = context;
	RankedRow best;

	if (parts_best(&session->set, &session->probe, (Direction) draw(2), &best.id, &best.weight))
		print_weight(session, best.weight);
}

static void
ask_top(void *context)
{
	const Session *session = context;
	uint64_t limit = one_in(8) ? INT64_MAX : (uint64_t) draw(8);
	RankedRow *rows;
	size_t count = parts_top(&session->set, &session->probe, (Direction) draw(2), limit, &rows);

	EXPECT(count <= limit);
	for (size_t i = 0; i < count; i++)
		touch(rows[i].weight.tail, rows[i].weight.tail_size);
}

/* Forged bytes can claim any type for the keys, so any measure is tried on them. */
static void
ask_nearest(void *context)
{
	const Session *session = context;
	const ItemType *type = &session->index->type;
	Probe probe = session->probe;
	Neighbour *rows;

	if (type->axis_count == 0)
		return;

	Metric metric = {(Measure) draw(MEASURE_PLANE), (uint32_t) draw(type->axis_count), 1, one_in(2),
					 one_in(2) ? INT64_MAX : 0};

	if (item_is_plane(type) || (type->axis_count > 1 && one_in(3)))
		metric = (Metric){MEASURE_PLANE, (uint32_t) draw(type->axis_count - 1)};
	for (uint32_t side = 0; side < 2 && metric.measure == MEASURE_PLANE; side++)
	{
		double place = key_to_double(probe.spans[metric.axis + side].lo.key);
		Key key = key_from_double(isnan(place) ? 0 : place);

		probe.spans[metric.axis + side] = span_between(key, key);
	}

	uint64_t limit = one_in(8) ? INT64_MAX : (uint64_t) draw(8);
	size_t count = parts_nearest(&session->set, &probe, &metric, limit,
								 one_in(2) ? NAN : (double) draw(100), &rows);

	EXPECT(count <= limit);
	for (size_t i = 0; i < count; i++)
		touch(&rows[i].distance, sizeof rows[i].distance);
}

static void
ask_timeline(void *context)
{
	const Session *session = context;
	const ItemType *type = &session->index->type;
	Probe probe = session->probe;
	Stretch *stretches;

	if (type->axis_count == 2 && item_axis_is_value(type, 0) && !item_is_plane(type))
		probe.spans[0] = span_between(probe.spans[0].lo.key, probe.spans[0].lo.key);
	else if (type->axis_count != 1)
		return;
	if (one_in(3))
	{
		profile_peak(&session->set, &probe);
		if (type->weight != WEIGHT_NONE)
			print_weight(session, profile_peak_sum(&session->set, &probe));
		return;
	}

	size_t count =
		(one_in(2) ? profile_cover : profile_stretches)(&session->set, &probe, &stretches);

	for (size_t i = 0; i < count; i++)
	{
		touch_span(stretches[i].span);
		touch(stretches[i].sum.tail, stretches[i].sum.tail_size);
	}
}

static void
read_back(void *context)
{
	const Session *session = context;
	const GeoIndex *index = session->index;
	size_t size;

	if (index->type.axis_count > 0 && one_in(2))
		touch_span(index_extent(index, (uint32_t) draw(index->type.axis_count)));
	if (index->row_count == 0)
		return;

	StoredRow row = index_read_row(index, (uint32_t) draw(index->row_count));

	print_weight(session, row.facts.weight);
	key_to_bytes(row.facts.label, &size);
	stored_row_free(&row);
}

static void
merge(void *context)
{
	const Session *session = context;

	finish_value(parts_gather(&session->set));
}

static void
verify(void *context)
{
	index_verify(((const Session *) context)->index);
}

static void
compare_with_scan(const Session *session)
{
	const GeoIndex *index = session->index;
	const Probe *probe = &session->probe;
	const GeoIndex *treeless = without_first_trees(index, MAX_TREES);

	/* Even a sound value may have ends without a key, where a circle looks for coordinates. */
	if (probe->compound && probe->compound->circle_count > 0 && !item_has_segments(&index->type))
		return;
	EXPECT(answer_count(index, probe) == answer_count(treeless, probe));
}

/* Whether it ends in an answer.  What it has allocated stays. */
static bool
take_step(void (*step)(void *), Session *session)
{
	if (attempt(step, session))
		return true;
	EXPECT(last_failure <= FAILURE_WRONG_STRUCTURE);
	return false;
}

static void
use_index(Session *session)
{
	void (*const questions[])(void *) = {ask_count, ask_ids,     ask_sum,      ask_best,
										 ask_top,   ask_nearest, ask_timeline, read_back};
	uint64_t opened = arena_mark();
	bool sound = (session->flags & FLAG_VERIFY) && take_step(verify, session);

	arena_release(opened);
	if (session->flags & FLAG_MERGE)
		take_step(merge, session);
	for (int query = 0; query < QUERY_COUNT; query++)
	{
		arena_release(opened);
		if (!take_step(draw_probe, session))
			continue;
		for (size_t i = 0; i < COUNT_OF(questions); i++)
		{
			uint64_t mark = arena_mark();

			take_step(questions[i], session);
			arena_release(mark);
		}
		if (sound)
			compare_with_scan(session);
	}
}

int
LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
	bool has_avx2 = simd_use_avx2;

	if (size < HEADER_SIZE)
		return 0;
	size -= HEADER_SIZE;
	arena_limit = MEMORY_FOR_ANY_VALUE + MEMORY_PER_BYTE * size;
	draw_seed(load32(bytes + HEADER_SEED));

	Session session = {bytes[HEADER_FLAGS],
					   {memcpy(host_alloc(size), bytes + HEADER_SIZE, size), size}};

	if (!(session.flags & FLAG_UNSEALED))
		reseal(session.value);
	simd_use_avx2 = has_avx2 && !(session.flags & FLAG_PORTABLE);
	if (take_step(open_index, &session))
		use_index(&session);
	simd_use_avx2 = has_avx2;
	arena_release(0);
	return 0;
}
