#include "core/keys/dictionary.h"

static int
compare_keys(const void *context, uint32_t a, uint32_t b)
{
	const KeySource *source = context;

	return key_compare(source->get(source->context, a), source->get(source->context, b));
}

static void
sort_equal_heads(Pair *pairs, uint32_t count, const KeySource *source)
{
	for (uint32_t from = 0, to; from < count; from = to)
	{
		poll_sometimes(from);
		for (to = from + 1; to < count && pairs[to].key == pairs[from].key; to++)
			;
		sort_pairs_by(pairs + from, to - from, compare_keys, source);
	}
}

static void
write_tails(Dictionary *dictionary, Writer *writer, const Pair *pairs, uint32_t count,
			const KeySource *source)
{
	uint32_t *starts = NEW_ZEROED(uint32_t, dictionary_size(dictionary) + 1);
	uint8_t *bytes = NULL;
	size_t capacity = 0;
	uint32_t rank = 0;

	for (uint32_t i = 0; i < count; i++)
	{
		poll_sometimes(i);
		if (pairs[i].key < rank)
			continue;

		Key key = source->get(source->context, pairs[i].value);
		size_t end = (size_t) starts[rank] + key.tail_size;

		if (!writer_has_room(writer, end))
			return;
		RESERVE(bytes, capacity, end);
		if (bytes && key.tail_size > 0)
			memcpy(bytes + starts[rank], key.tail, key.tail_size);
		starts[++rank] = (uint32_t) end;
	}
	if (bytes)
	{
		uint32_t first = 0;

		while (starts[first + 1] == 0)
			first++;
		dictionary->tail_starts = write_packed(writer, starts + first, rank + 1 - first);
		dictionary->tail_bytes = write_unpacked(writer, bytes, starts[rank], 1);
		host_free(bytes);
	}
	host_free(starts);
}

void
dictionary_build(Dictionary *dictionary, Writer *writer, Pair *pairs, uint32_t count,
				 const KeySource *source)
{
	void *scratch = NEW_ARRAY(Pair, count);
	uint64_t *heads = scratch;
	uint32_t size = 0;

	sort_pairs(pairs, count, scratch);
	if (source)
		sort_equal_heads(pairs, count, source);
	for (uint32_t i = 0; i < count; i++)
	{
		poll_sometimes(i);
		if (i == 0 || pairs[i].key != heads[size - 1] ||
			(source && compare_keys(source, pairs[i - 1].value, pairs[i].value) != 0))
			heads[size++] = pairs[i].key;
		pairs[i].key = size - 1;
	}

	*dictionary = (Dictionary){0};
	key_blocks_build(&dictionary->heads, writer, heads, size);
	host_free(scratch);
	if (source)
		write_tails(dictionary, writer, pairs, count, source);
}

void
dictionary_serde(Dictionary *dictionary, Directory *directory)
{
	key_blocks_serde(&dictionary->heads, directory);
	serde_column(directory, &dictionary->tail_starts);
	serde_unpacked(directory, &dictionary->tail_bytes, 1);
}

static inline Slice
tail_slice(const Dictionary *dictionary, uint32_t rank)
{
	uint32_t from_end = dictionary_size(dictionary) + 1 - rank;

	if (from_end > dictionary->tail_starts.count)
		return (Slice){0};

	Slice tail = column_slice(&dictionary->tail_starts, dictionary->tail_starts.count - from_end);

	column_require(&dictionary->tail_bytes, tail.to);
	return tail;
}

/* Orders the tail stored at a rank against the key's. */
static int
compare_tail(const Dictionary *dictionary, uint32_t rank, Key key)
{
	Slice tail = tail_slice(dictionary, rank);
	uint32_t shared = LESSER(slice_size(tail), key.tail_size);

	for (uint32_t done = 0; done < shared; done += READER_WINDOW)
	{
		uint32_t chunk = LESSER(shared - done, READER_WINDOW);
		int order = memcmp(column_bytes(&dictionary->tail_bytes, tail.from + done, chunk),
						   key.tail + done, chunk);

		if (order != 0)
			return order;
	}
	return COMPARE(slice_size(tail), key.tail_size);
}

static uint32_t
heads_at_most(const KeyBlocks *heads, uint64_t head)
{
	bool present;

	if (head == UINT64_MAX)
		return heads->count;
	return key_blocks_rank(heads, head + 1, look_up(key_blocks_lookup(heads, head + 1)), &present);
}

uint32_t
dictionary_rank(const Dictionary *dictionary, Key key, uint32_t started, bool *present)
{
	uint32_t from = key_blocks_rank(&dictionary->heads, key.head, started, present);

	if (!*present || (key.tail_size == 0 && dictionary->tail_starts.count == 0))
		return from;

	/* The first key with this head is mostly the only one. */
	int order = compare_tail(dictionary, from, key);

	if (order < 0)
	{
		uint32_t to = heads_at_most(&dictionary->heads, key.head);

		for (from++; from < to && order != 0;)
		{
			uint32_t middle = from + (to - from) / 2;

			order = compare_tail(dictionary, middle, key);
			if (order > 0)
				to = middle;
			else
				from = middle + (order < 0);
		}
	}
	*present = order == 0;
	return from;
}

Key
dictionary_key(const Dictionary *dictionary, uint32_t rank)
{
	uint64_t head = key_blocks_get(&dictionary->heads, rank);
	Slice tail = tail_slice(dictionary, rank);
	uint32_t size = slice_size(tail);
	uint8_t *bytes = size > 0 ? host_alloc(size) : NULL;

	if (bytes)
		reader_copy(dictionary->tail_bytes.reader, dictionary->tail_bytes.offset + tail.from, size,
					bytes);
	return (Key){head, bytes, size};
}
