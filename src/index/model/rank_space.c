#include "index/model/rank_space.h"

/* Every cell, and the one after it, must fit 32 bits. */
#define MAX_RANKS (UINT32_MAX / 2 - 2)

/* An end is known by twice its record's number, plus 1 for the upper one. */
typedef struct Ends
{
	const Records *records;
	uint32_t axis;
	uint32_t per_record;
} Ends;

#define FOR_EACH_END(end, ends)                                                                    \
	for (uint32_t end = 0; (end) < 2 * (ends)->records->count; (end) += 3 - (ends)->per_record)

static inline EndKind
kind_of(const Ends *ends, uint32_t end)
{
	return record_end_kind(ends->records, end / 2, 2 * ends->axis + end % 2);
}

static inline uint64_t
head_of(const Ends *ends, uint32_t end)
{
	return record_head(ends->records, end / 2, 2 * ends->axis + end % 2);
}

static Key
key_of(const void *context, uint32_t end)
{
	const Ends *ends = context;

	return record_key(ends->records, end / 2, 2 * ends->axis + end % 2);
}

/* Returns the number of ends that have a key. */
static uint32_t
measure_keys(Axis *axis, const Ends *ends)
{
	uint64_t least = UINT64_MAX;
	uint64_t greatest = 0;
	uint32_t count = 0;

	FOR_EACH_END (end, ends)
		if (end_has_key(kind_of(ends, end)))
		{
			least = LESSER(least, head_of(ends, end));
			greatest = GREATER(greatest, head_of(ends, end));
			count++;
		}
	axis->least = count > 0 ? least : 0;
	axis->greatest = greatest;
	return count;
}

/* A step that all keys keep to, without too many steps in all; 0 if there is none. */
static uint64_t
find_grid(const Axis *axis, const Ends *ends)
{
	uint64_t range = axis->greatest - axis->least;
	uint64_t grid = range;

	if (range < MAX_RANKS)
		return 1;
	FOR_EACH_END (end, ends)
	{
		uint64_t rest = end_has_key(kind_of(ends, end)) ? head_of(ends, end) - axis->least : 0;

		poll_sometimes(end / 2);
		while ((rest %= grid) != 0)
		{
			uint64_t divisor = rest;

			rest = grid;
			grid = divisor;
			if (range / grid >= MAX_RANKS)
				return 0;
		}
	}
	return grid;
}

/* The Hilbert order needs the even spread that only a dictionary's ranks have. */
static bool
may_use_grid(const ItemType *type)
{
	return type->axis_count == 1 || (type->axis_count == 2 && item_axis_is_value(type, 0));
}

static void
rank_by_dictionary(Axis *axis, Writer *writer, const Ends *ends, uint32_t count, bool has_tails,
				   uint32_t *const cells[2])
{
	Pair *pairs = NEW_ARRAY(Pair, count);
	Pair *next = pairs;

	FOR_EACH_END (end, ends)
	{
		poll_sometimes(end / 2);
		if (end_has_key(kind_of(ends, end)))
			*next++ = (Pair){head_of(ends, end), end};
	}
	dictionary_build(&axis->keys, writer, pairs, count,
					 has_tails ? &(KeySource){key_of, ends} : NULL);
	axis->rank_count = dictionary_size(&axis->keys);
	for (uint32_t i = 0; i < count; i++)
	{
		poll_sometimes(i);
		cells[pairs[i].value % 2][pairs[i].value / 2] = (uint32_t) pairs[i].key;
	}
	host_free(pairs);
}

/* "rank" is what the dictionary left, if there is one. */
static inline uint32_t
cell_of_end(const Axis *axis, const Ends *ends, uint32_t end, const uint32_t *rank)
{
	EndKind kind = kind_of(ends, end);
	bool upper = end % 2;

	if (UNLIKELY(!end_has_key(kind)))
		return kind == END_EMPTY ? CELL_EMPTY : upper ? axis_above_all(axis) : CELL_BELOW_ALL;

	uint32_t cell =
		axis->grid > 0 ? axis_locate(axis, (Key){.head = head_of(ends, end)}) : cell_of_rank(*rank);

	return kind == END_CLOSED ? cell : upper ? cell - 1 : cell + 1;
}

void
axis_build(Axis *axis, Writer *writer, const Records *records, uint32_t number, uint32_t *lo,
		   uint32_t *hi)
{
	Ends ends = {records, number, lo == hi ? 1 : 2};
	bool has_tails = records_have_extras(records, 3U << (2 * number));
	Axis built = {.first_cell = UINT32_MAX};
	uint32_t key_count = measure_keys(&built, &ends);

	if (key_count > 0 && !has_tails && may_use_grid(records->type))
		built.grid = find_grid(&built, &ends);
	if (built.grid > 0)
		built.rank_count = (uint32_t) ((built.greatest - built.least) / built.grid) + 1;
	else
		rank_by_dictionary(&built, writer, &ends, key_count, has_tails, (uint32_t *[]){lo, hi});

	for (uint32_t i = 0; i < records->count; i++)
	{
		poll_sometimes(i);
		lo[i] = cell_of_end(&built, &ends, 2 * i, &lo[i]);
		if (lo != hi)
			hi[i] = cell_of_end(&built, &ends, 2 * i + 1, &hi[i]);
		if (UNLIKELY(lo[i] > hi[i] || (lo[i] == CELL_EMPTY && hi[i] != CELL_EMPTY)))
			fail_damaged("An item ends before it starts");
		built.has_empties |= lo[i] == CELL_EMPTY;
		built.first_cell = LESSER(built.first_cell, lo[i] == CELL_EMPTY ? UINT32_MAX : lo[i]);
		built.last_cell = GREATER(built.last_cell, hi[i]);
	}
	*axis = built;
}

void
axis_serde(Axis *axis, Directory *directory)
{
	uint64_t range = axis->greatest - axis->least;

	serde_u64(directory, &axis->least);
	serde_u64(directory, &range);
	axis->greatest = axis->least + range;
	serde_u64(directory, &axis->grid);
	SERDE(directory, axis->rank_count, MAX_RANKS);
	if (axis->grid == 0)
		dictionary_serde(&axis->keys, directory);
	SERDE(directory, axis->first_cell, UINT32_MAX);
	SERDE(directory, axis->last_cell, UINT32_MAX);
	SERDE(directory, axis->has_empties, 1);
}

static SpanEnd
end_at_rank(const Axis *axis, uint32_t rank, uint32_t cell)
{
	if (rank >= axis->rank_count)
		fail_damaged("An item lies outside its axis");
	return (SpanEnd){axis->grid > 0 ? (Key){.head = axis->least + rank * axis->grid}
									: dictionary_key(&axis->keys, rank),
					 cell % 2 ? END_OPEN : END_CLOSED};
}

SpanEnd
axis_lower_end(const Axis *axis, uint32_t cell)
{
	if (cell <= CELL_BELOW_ALL)
		return (SpanEnd){.kind = cell == CELL_EMPTY ? END_EMPTY : END_UNBOUNDED};
	return end_at_rank(axis, cell / 2 - 1, cell);
}

SpanEnd
axis_upper_end(const Axis *axis, uint32_t cell)
{
	if (cell == CELL_EMPTY || cell == axis_above_all(axis))
		return (SpanEnd){.kind = cell == CELL_EMPTY ? END_EMPTY : END_UNBOUNDED};
	return end_at_rank(axis, (cell - 1) / 2, cell);
}

void
axis_heads(const Axis *axis, const uint32_t *ranks, size_t count, uint64_t *heads)
{
	if (axis->grid == 0)
		key_blocks_gather(&axis->keys.heads, ranks, count, heads);
	for (size_t i = 0; axis->grid > 0 && i < count; i++)
		heads[i] = axis->least + ranks[i] * axis->grid;
}
