/*
 * A record's extras are the bits of the slots that have any (4 bytes), the
 * detail's head (8), and for each such slot the size of its tail (4) and the
 * tail.  Position 0 stands for none.
 */
#include "index/model/records.h"

#define EXTRAS_HEADER 12
#define FILTER_BITS (1U << 25)
#define MAX_EXTRAS_SIZE (UINT64_C(8) * MAX_VALUE_SIZE)

void
records_init(Records *records, const ItemType *type)
{
	uint8_t width = type->uuid_ids ? 3 : 2;

	*records = (Records){.type = type, .extras_size = 1};
	for (size_t axis = 0; axis < type->axis_count; axis++)
	{
		records->words_of[2 * axis] = width++;
		if (!item_axis_is_value(type, (uint32_t) axis))
			records->words_of[2 * axis + 1] = width++;
	}
	if (type->label_count > 0)
		records->words_of[SLOT_LABEL] = width++;
	if (type->weight != WEIGHT_NONE)
		records->words_of[SLOT_WEIGHT] = width++;
	records->width = width;
	RESERVE(records->words, records->word_capacity, 2 * (size_t) width);
	RESERVE(records->extras, records->extras_capacity, 1);
}

static uint8_t *
extend_extras(Records *records, size_t size)
{
	if (records->extras_size + size > MAX_EXTRAS_SIZE ||
		records->distinct_size > (uint64_t) MAX_VALUE_SIZE)
		host_fail(FAILURE_TOO_LARGE, "The keys of the first %u items take more than %u MB.",
				  records->count, MAX_VALUE_SIZE >> 20);
	RESERVE(records->extras, records->extras_capacity, records->extras_size + size);
	records->extras_size += size;
	return records->extras + records->extras_size - size;
}

/* The value has to hold each distinct tail, so their sizes prove early that it cannot. */
static void
count_if_new(Records *records, const Key *key)
{
	if (records->extras_size < FILTER_BITS || key->tail_size == 0)
		return;
	if (records->filter == 0)
	{
		memset(extend_extras(records, FILTER_BITS / 8), 0, FILTER_BITS / 8);
		records->filter = records->extras_size - FILTER_BITS / 8;
	}

	uint32_t hash =
		host_crc32c((uint32_t) (key->head ^ key->head >> 32), key->tail, key->tail_size) %
		FILTER_BITS;
	uint8_t *bits = records->extras + records->filter + hash / 8;

	records->distinct_size += *bits >> hash % 8 & 1 ? 0 : key->tail_size;
	*bits |= 1U << hash % 8;
}

static const Key *
key_in_slot(const RowFacts *row, const Piece *piece, uint32_t slot)
{
	if (slot < SLOT_LABEL)
		return slot % 2 ? &piece->spans[slot / 2].hi.key : &piece->spans[slot / 2].lo.key;
	if (slot == SLOT_LABEL)
		return &row->label;
	return slot == SLOT_WEIGHT ? &row->weight : &row->detail;
}

/* Returns their position.  Neighbours with the same label, or of one row, often share them. */
static size_t
add_extras(Records *records, const RowFacts *row, const Piece *piece, uint32_t slots)
{
	for (uint32_t slot = 0; slot < SLOT_COUNT; slot++)
		if (slots >> slot & 1)
			count_if_new(records, key_in_slot(row, piece, slot));

	size_t start = records->extras_size;
	uint8_t *header = extend_extras(records, EXTRAS_HEADER);

	store32(header, slots);
	store64(header + 4, row->detail.head);
	for (uint32_t slot = 0; slot < SLOT_COUNT; slot++)
		if (slots >> slot & 1)
		{
			const Key *key = key_in_slot(row, piece, slot);
			uint8_t *target = extend_extras(records, 4 + (size_t) key->tail_size);

			store32(target, key->tail_size);
			if (key->tail_size > 0)
				memcpy(target + 4, key->tail, key->tail_size);
		}

	size_t size = records->extras_size - start;

	if (start - records->last_extras == size &&
		memcmp(records->extras + records->last_extras, records->extras + start, size) == 0)
		records->extras_size = start;
	else
		records->last_extras = start;
	return records->last_extras;
}

/* Returns the slot's bit if the key has a tail. */
static inline uint32_t
put_head(const Records *records, uint64_t *words, uint32_t slot, const Key *key)
{
	if (records->words_of[slot] == 0)
		return 0;
	words[records->words_of[slot]] = key ? key->head : 0;
	return (uint32_t) (key && key->tail_size > 0) << slot;
}

void
records_add(Records *records, const RowFacts *row, const Piece *piece, bool starts_row)
{
	const ItemType *type = records->type;

	RESERVE(records->words, records->word_capacity, ((size_t) records->count + 1) * records->width);

	uint64_t *words = record_words(records, records->count);
	uint64_t flags = starts_row ? RECORD_STARTS_ROW : 0;
	uint32_t slots = (uint32_t) (row->detail.head != 0 || row->detail.tail_size > 0) << SLOT_DETAIL;

	words[1] = row->id.low;
	if (type->uuid_ids)
		words[2] = row->id.high;
	for (uint32_t axis = 0; axis < type->axis_count; axis++)
	{
		const Span *span = &piece->spans[axis];

		flags |= (uint64_t) (span->lo.kind | span->hi.kind << 2) << (4 * axis);
		slots |=
			put_head(records, words, 2 * axis, end_has_key(span->lo.kind) ? &span->lo.key : NULL);
		slots |= put_head(records, words, 2 * axis + 1,
						  end_has_key(span->hi.kind) ? &span->hi.key : NULL);
	}
	slots |= put_head(records, words, SLOT_LABEL, &row->label);
	slots |= put_head(records, words, SLOT_WEIGHT, &row->weight);
	if (item_has_segments(type))
		flags |= (uint64_t) (piece->shape % SHAPE_LIMIT) << RECORD_SHAPE_SHIFT;
	if (UNLIKELY(slots))
		flags |= (uint64_t) add_extras(records, row, piece, slots) << RECORD_EXTRAS_SHIFT;
	words[0] = flags;
	records->count++;
}

static inline const uint8_t *
extras_of(const Records *records, uint32_t record)
{
	size_t position = *record_words(records, record) >> RECORD_EXTRAS_SHIFT;

	return position ? records->extras + position : NULL;
}

Key
record_key(const Records *records, uint32_t record, uint32_t slot)
{
	const uint8_t *extras = extras_of(records, record);
	Key key = {.head = records->words_of[slot] ? record_head(records, record, slot) : 0};

	if (!extras || !(load32(extras) >> slot & 1))
		return key;
	if (slot == SLOT_DETAIL)
		key.head = load64(extras + 4);

	const uint8_t *next = extras + EXTRAS_HEADER;

	for (uint32_t earlier = load32(extras) % (1U << slot); earlier; earlier &= earlier - 1)
		next += 4 + (size_t) load32(next);
	return (Key){key.head, next + 4, load32(next)};
}

bool
records_have_extras(const Records *records, uint32_t slots)
{
	for (uint32_t record = 0; records->last_extras > 0 && record < records->count; record++)
	{
		const uint8_t *extras = extras_of(records, record);

		if (extras && (load32(extras) & slots))
			return true;
	}
	return false;
}

int
records_compare(const Records *a, uint32_t in_a, const Records *b, uint32_t in_b)
{
	uint64_t flags = (UINT64_C(1) << RECORD_EXTRAS_SHIFT) - 1;
	int order = row_id_compare(record_id(a, in_a), record_id(b, in_b));

	if (order == 0)
		order = COMPARE(*record_words(a, in_a) & flags, *record_words(b, in_b) & flags);
	for (uint32_t slot = 0; order == 0 && slot < SLOT_COUNT; slot++)
		order = key_compare(record_key(a, in_a, slot), record_key(b, in_b, slot));
	return order;
}
