/*
 * The pieces that a builder has been given, in their order.
 *
 * A record is a word of flags, the id, and the head of each key that the type
 * has.  The few keys that need more keep it among the extras.
 */
#ifndef GEOMQ_RECORDS_H
#define GEOMQ_RECORDS_H

#include "index/model/item.h"

/* The keys of a record.  The ends on axis a are 2a and 2a + 1. */
enum
{
	SLOT_LABEL = 2 * MAX_AXES,
	SLOT_WEIGHT,
	SLOT_DETAIL, /* wholly among the extras */
	SLOT_COUNT
};

/* The flags: two bits for the kind of each end, then these. */
#define RECORD_SHAPE_SHIFT 16
#define RECORD_STARTS_ROW (UINT64_C(1) << 23)
#define RECORD_EXTRAS_SHIFT 24

typedef struct Records
{
	const ItemType *type;
	uint32_t count;
	uint32_t width;               /* in words */
	uint8_t words_of[SLOT_COUNT]; /* 0 for a slot without a word */
	uint64_t *words;
	size_t word_capacity;

	uint8_t *extras;
	size_t extras_size;
	size_t extras_capacity;
	size_t last_extras; /* where the last record's start */

	/* Once the extras are large: a filter of the tails seen, and the size of those surely new. */
	size_t filter;
	uint64_t distinct_size;
} Records;

/* Makes both buffers, so that they stay in the memory that is current now. */
extern void records_init(Records *records, const ItemType *type);
extern void records_add(Records *records, const RowFacts *row, const Piece *piece, bool starts_row);

extern Key record_key(const Records *records, uint32_t record, uint32_t slot);

/* Whether some record has more than a head in one of these slots, given as bits. */
extern bool records_have_extras(const Records *records, uint32_t slots);

/* Some total order, in which records are equal only if all they hold is. */
extern int records_compare(const Records *a, uint32_t in_a, const Records *b, uint32_t in_b);

static inline uint64_t *
record_words(const Records *records, uint32_t record)
{
	return records->words + (size_t) record * records->width;
}

static inline uint64_t
record_head(const Records *records, uint32_t record, uint32_t slot)
{
	return record_words(records, record)[records->words_of[slot]];
}

static inline EndKind
record_end_kind(const Records *records, uint32_t record, uint32_t slot)
{
	return (EndKind) (*record_words(records, record) >> (2 * slot) & 3);
}

static inline uint32_t
record_shape(const Records *records, uint32_t record)
{
	return (*record_words(records, record) >> RECORD_SHAPE_SHIFT) % SHAPE_LIMIT;
}

static inline bool
record_starts_row(const Records *records, uint32_t record)
{
	return *record_words(records, record) & RECORD_STARTS_ROW;
}

static inline RowId
record_id(const Records *records, uint32_t record)
{
	const uint64_t *words = record_words(records, record);

	return (RowId){records->type->uuid_ids ? words[2] : 0, words[1]};
}

#endif
