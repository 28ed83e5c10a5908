/*
 * Rows and queries in plain integers, which the oracle can judge without the core.
 *
 * A coordinate is a "place", which each axis maps to a key in its own way, keeping the order.
 * Intervals count in half steps: 2p is place p, and 2p + 1 all that lies between p and p + 1.
 */
#ifndef GEOMQ_TEST_MODEL_H
#define GEOMQ_TEST_MODEL_H

#include "index/build/builder.h"
#include "index/model/row_decode.h"

#define NO_BOUND (INT64_C(1) << 58)
#define EMPTY_INTERVAL ((Interval){1, 0})

typedef __int128 Wide;

typedef struct Interval
{
	int64_t lo;
	int64_t hi;
} Interval;

typedef struct Box
{
	Interval on[MAX_AXES];
	uint32_t shape; /* of a segment, which is one of the box's diagonals */
} Box;

typedef struct Weight
{
	DecimalClass class; /* DECIMAL_ZERO stands for every finite number */
	Wide units;
} Weight;

typedef struct Row
{
	RowId id;
	int64_t label;
	int64_t detail;
	Weight weight;
	uint32_t box_count;
	Box *boxes;
} Row;

typedef struct Query
{
	Relationship relation;
	int64_t label;
	Interval on[MAX_AXES];
} Query;

typedef enum Course
{
	COURSE_ANY,
	COURSE_STRAIGHT, /* along either axis */
	COURSE_LEVEL,
	COURSE_UPRIGHT,
	COURSE_STILL,
	COURSE_LANES,     /* long, and crossing no other */
	COURSE_DIAGONALS, /* parallel, with boxes that nearly fill the extent */
	COURSE_RAYS       /* away from one corner, where some meet */
} Course;

typedef struct Kind
{
	const char *name;
	ItemForm form;
	const char *fields; /* a letter each: label, value, range, multirange, pair, network */
	uint32_t holders;   /* a bit for each structure that must take these items */
	Course course;
} Kind;

typedef enum Keys
{
	KEYS_COUNTING,
	KEYS_ON_GRID,
	KEYS_SCATTERED,
	KEYS_SPANNING, /* from the least head to the greatest */
	KEYS_WITH_TAILS,
	KEYS_DOUBLES
} Keys;

typedef enum Lengths
{
	LENGTHS_NONE,
	LENGTHS_SHORT,
	LENGTHS_LONG,
	LENGTHS_MIXED,
	LENGTHS_NESTED,
	LENGTHS_TILING, /* each starts where the last has ended */
	LENGTHS_COUNT
} Lengths;

typedef struct Scale
{
	Keys keys;
	int exponent;   /* of doubles */
	int64_t origin; /* of doubles too; far from 0 it leaves them few bits to differ in */
	int64_t last_place;
	int64_t margin; /* items keep this far from both ends */
	int64_t step;   /* and to multiples of this */
	Lengths lengths;
	bool has_oddities; /* empty and unbounded spans */
} Scale;

typedef enum Weighting
{
	WEIGHTS_NONE,
	WEIGHTS_ALIKE,
	WEIGHTS_SMALL,
	WEIGHTS_WITH_NULLS,
	WEIGHTS_WIDE,
	WEIGHTS_NOT_FINITE,
	WEIGHTS_COUNT
} Weighting;

typedef struct Model
{
	const Kind *kind;
	ItemType type;
	Scale scales[MAX_AXES];
	Weighting weighting;
	int32_t unit_exponent; /* a weight's unit is 10,000 to this power */
	int64_t label_count;
	int64_t id_count; /* 0 if ids have all their bits drawn */
	bool has_details;
	uint32_t row_count;
	Row *rows;
} Model;

extern const Kind kinds[];
extern const size_t kind_count;

/* Any kind_count numbers in a row give all kinds, and neighbours very different ones. */
static inline const Kind *
kind_of_case(uint64_t number)
{
	return &kinds[(number * 9 + 1) % kind_count];
}

static inline bool
is_empty(Interval interval)
{
	return interval.lo > interval.hi;
}

static inline bool
kind_is_held(const Kind *kind, Structure structure)
{
	return structure == STRUCTURE_AUTO || (kind->holders >> structure & 1);
}

/* invent.c */
extern Model *draw_model(const Kind *kind, uint32_t row_count);
extern Query draw_query(const Model *model);
extern Structure draw_holder(const Kind *kind);

/* model.c: the same in the core's terms. */
extern ItemType kind_type(const Kind *kind);
extern Span model_span(const Model *model, uint32_t axis, Interval interval);
extern Key model_weight(const Model *model, Weight weight);
extern Probe model_probe(const Model *model, const Query *query);
extern StoredRow model_row(const Model *model, const Row *row);

typedef struct Bytes
{
	uint8_t *data;
	size_t size;
} Bytes;

/* The value has no spare bytes after it, so that a sanitizer sees any read past its end. */
extern Bytes finish_value(const Builder *builder);
extern Bytes build_value(const Model *model, Structure structure);

#endif
