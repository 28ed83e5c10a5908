/*
 * Answers about many matches do not visit them: 50 times the items, and so
 * the matches, cost under 5 times the steps.  sql/bounds.sql does the like for
 * lists of matches, which are all that geomq_explain measures.
 */
#include <inttypes.h>
#include <math.h>

#include "arena.h"
#include "draw.h"
#include "index/query/nearest.h"
#include "index/query/profile.h"
#include "pager.h"
#include "properties.h"

#define FEW_ITEMS 1000
#define MANY_ITEMS (50 * FEW_ITEMS)
#define SIDE 1000000
#define PROBES 20

typedef enum Question
{
	ASK_COUNT,
	ASK_ANY,
	ASK_SUM,
	ASK_LIGHTEST,
	ASK_HEAVIEST,
	ASK_TOP,
	ASK_PEAK,
	ASK_PEAK_SUM,
	ASK_PEAK_AFTER_WRITE,
	ASK_COVER,
	ASK_PROFILE,
	ASK_NEAREST,
	ASK_MULTIRANGE,
	QUESTION_COUNT
} Question;

static const char *const question_names[] = {"count",
											 "any",
											 "sum",
											 "lightest",
											 "heaviest",
											 "top",
											 "peak",
											 "peak sum",
											 "peak after a write",
											 "cover",
											 "profile",
											 "nearest",
											 "count of a multirange"};

#define UP_TO(question) ((2U << (question)) - 1)

typedef struct Promise
{
	Kind kind;
	Structure structure;
	bool stab;
	uint32_t questions; /* a bit for each */
} Promise;

static const Promise promises[] = {
	{{"values", ITEM_SCALAR, "v"},
	 STRUCTURE_AUTO,
	 false,
	 UP_TO(ASK_PEAK_AFTER_WRITE) | 1U << ASK_NEAREST | 1U << ASK_MULTIRANGE},
	{{"values", ITEM_SCALAR, "v"}, STRUCTURE_RANGE_TREE, false, UP_TO(ASK_LIGHTEST)},
	{{"ranges", ITEM_SCALAR, "r"}, STRUCTURE_AUTO, true, UP_TO(ASK_TOP)},
	{{"ranges", ITEM_SCALAR, "r"}, STRUCTURE_AUTO, false, UP_TO(ASK_PROFILE)},
	{{"ranges", ITEM_SCALAR, "r"}, STRUCTURE_SEGMENT_TREE, true, UP_TO(ASK_LIGHTEST)},
	{{"labelled ranges", ITEM_ROW, "lr"}, STRUCTURE_AUTO, false, UP_TO(ASK_PROFILE)},
	{{"points", ITEM_POINT, "vv"}, STRUCTURE_AUTO, false, UP_TO(ASK_TOP) | 1U << ASK_NEAREST},
	{{"points", ITEM_POINT, "vv"}, STRUCTURE_RANGE_TREE, false, UP_TO(ASK_ANY)},
	{{"boxes", ITEM_BOX, "pp"}, STRUCTURE_AUTO, true, UP_TO(ASK_TOP)},
	{{"boxes", ITEM_BOX, "pp"}, STRUCTURE_AUTO, false, UP_TO(ASK_ANY)},
	{{"boxes", ITEM_BOX, "pp"}, STRUCTURE_SEGMENT_TREE, true, UP_TO(ASK_ANY)},
	{{"wires", ITEM_LSEG, "pp"}, STRUCTURE_AUTO, false, UP_TO(ASK_ANY)},
	{{"wires", ITEM_LSEG, "pp"}, STRUCTURE_INTERVAL_TREE, false, UP_TO(ASK_ANY)},
};

static Span
span_at(int64_t lo, int64_t hi)
{
	return span_between(key_from_double((double) lo), key_from_double((double) hi));
}

static Key
draw_weight(void)
{
	return model_weight(&(Model){0}, (Weight){DECIMAL_ZERO, draw(SIDE)});
}

/* Items come in twos that tile the first axis, so that a profile is one stretch. */
static void
add_two(Builder *builder, const ItemType *type, uint64_t id)
{
	RowFacts row = {.id.low = id, .weight = type->weight ? draw_weight() : NULL_WEIGHT};
	int64_t x = 1 + draw(SIDE - 1);
	int64_t y = 1 + draw(SIDE - 1);
	Piece left = {{span_at(0, x), span_at(0, y)}};
	Piece right = {{span_at(x, SIDE), span_at(y, SIDE)}};

	if (type->form == ITEM_LSEG)
	{
		left.spans[1] = span_at(y, y);
		right.spans[0] = span_at(x, x);
	}
	else if (item_axis_field(type, 0)->form == FIELD_VALUE)
	{
		left = (Piece){{span_at(x, x), span_at(y, y)}};
		right = (Piece){{span_at(y, y), span_at(x, x)}};
	}
	else if (type->axis_count == 1)
		left.spans[0].hi.kind = END_OPEN;
	builder_add(builder, &row, &left, true);
	builder_add(builder, &row, &right, true);
}

/* Only the steps of the last search are seen, which is the one that lists candidates. */
static void
ask_nearest(const PartSet *set, Probe probe)
{
	Metric metric = {item_is_plane(parts_type(set)) ? MEASURE_PLANE : MEASURE_DOUBLES};
	Neighbour *rows;

	probe.spans[0].hi = probe.spans[1].hi = probe.spans[0].lo;
	EXPECT(parts_nearest(set, &probe, &metric, 5, NAN, &rows) == 5);
}

static void
ask_multirange(const PartSet *set, Probe probe)
{
	Span members[] = {span_at(0, SIDE / 5), probe.spans[0]};

	probe.compound = &(Compound){RELATION_OVERLAPS, {COUNT_OF(members)}, {members}};
	probe.relation = RELATION_COMPOUND;
	EXPECT(parts_count(set, &probe) > set->parts[0].index->row_count / 2);
}

static void
ask(const PartSet *set, const Probe *probe, Question question)
{
	RankedRow *rows;
	Stretch *stretches;
	RankedRow best;

	switch (question)
	{
		case ASK_COUNT:
			EXPECT(parts_count(set, probe) > set->parts[0].index->row_count / 20);
			break;
		case ASK_ANY:
			EXPECT(parts_any(set, probe));
			break;
		case ASK_SUM:
			parts_sum(set, probe);
			break;
		case ASK_LIGHTEST:
			EXPECT(parts_best(set, probe, LIGHTEST_FIRST, &best.id, &best.weight));
			break;
		case ASK_HEAVIEST:
			EXPECT(parts_best(set, probe, HEAVIEST_FIRST, &best.id, &best.weight));
			break;
		case ASK_TOP:
			EXPECT(parts_top(set, probe, HEAVIEST_FIRST, 5, &rows) == 5);
			break;
		case ASK_PEAK:
			EXPECT(profile_peak(set, probe) > 0);
			break;
		case ASK_PEAK_SUM:
			EXPECT(decimal_class(profile_peak_sum(set, probe)) == DECIMAL_POSITIVE);
			break;
		case ASK_PEAK_AFTER_WRITE:
			EXPECT(profile_peak(&(PartSet){2, set->parts}, probe) > 0);
			break;
		case ASK_NEAREST:
			ask_nearest(set, *probe);
			break;
		case ASK_MULTIRANGE:
			ask_multirange(set, *probe);
			break;
		case ASK_COVER:
			EXPECT(profile_cover(set, probe, &stretches) == 1);
			break;
		default:
			EXPECT(profile_stretches(set, probe, &stretches) == 1);
	}
}

/* Adds up the steps of each question, over queries that are the same for any number of items. */
static void
measure(const Promise *promise, uint32_t item_count, uint64_t *steps)
{
	ItemType type = kind_type(&promise->kind);

	type.weight = promise->questions & 1U << ASK_SUM ? WEIGHT_EXACT : WEIGHT_NONE;

	Builder *builder = builder_create(&type, promise->structure);
	Builder *written = builder_create(&type, promise->structure);

	for (uint32_t id = 0; id < item_count / 2; id++)
		add_two(builder, &type, id);
	for (uint32_t id = 0; id < 8; id++)
		add_two(written, &type, id);

	IndexPart parts[] = {{open_value(finish_value(builder), false)},
						 {open_value(finish_value(written), false)}};
	Reader *reader = parts[0].index->reader;

	for (int64_t i = 0; i < PROBES; i++)
	{
		int64_t lo = SIDE / 4 + i * SIDE / 4 / PROBES;
		Span span = span_at(lo, promise->stab ? lo : lo + SIDE * 2 / 5);
		Probe probe = {.relation = RELATION_OVERLAPS, .spans = {span, span}};

		for (Question question = 0; promise->questions >> question; question++)
		{
			if (!(promise->questions >> question & 1))
				continue;
			reader_begin(reader);
			ask(&(PartSet){1, parts}, &probe, question);
			steps[question] += reader->steps;
		}
	}
}

void
unvisited_matches(uint64_t number)
{
	const Promise *promise = &promises[number % COUNT_OF(promises)];
	uint64_t few[QUESTION_COUNT] = {0};
	uint64_t many[QUESTION_COUNT] = {0};

	measure(promise, FEW_ITEMS, few);
	measure(promise, MANY_ITEMS, many);
	for (Question question = 0; promise->questions >> question; question++)
		if ((promise->questions >> question & 1) && many[question] >= 5 * few[question])
			fault("%s of %s in structure %d grows from %" PRIu64 " to %" PRIu64 " steps",
				  question_names[question], promise->kind.name, promise->structure,
				  few[question] / PROBES, many[question] / PROBES);
}
