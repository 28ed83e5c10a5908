/*
 * index_verify notices every changed byte and every truncation.
 */
#include "arena.h"
#include "draw.h"
#include "forgery.h"
#include "index/build/verify.h"
#include "index/query/part_set.h"
#include "pager.h"
#include "properties.h"
#include "trees/range_tree/range_tree.h"

static void
verify(void *value)
{
	index_verify(open_value(*(Bytes *) value, false));
}

/* Just enough rows for 'auto' to build trees. */
static Bytes
draw_value(uint64_t number, const Model **model)
{
	const Kind *kind = kind_of_case(number);
	Structure structure = draw_holder(kind);

	*model = draw_model(kind, structure == STRUCTURE_AUTO ? 33 : 9);
	return build_value(*model, structure);
}

static Bytes
copy_of(Bytes value, size_t size)
{
	return (Bytes){memcpy(host_alloc(size), value.data, size), size};
}

/*
 * With its checksums made right, a changed id or key may give the sound index of other rows.
 * Nothing else may pass: its answers must be those of a scan of the rows that it now holds.
 */
static void
expect_sound(Bytes value, const Model *model)
{
	const GeoIndex *index = open_value(value, false);
	const GeoIndex *treeless = without_first_trees(index, MAX_TREES);

	for (int i = 0; i < 2; i++)
	{
		Query query = draw_query(model);
		Probe probe = model_probe(model, &query);

		EXPECT(answer_count(index, &probe) == answer_count(treeless, &probe));
	}
}

void
changed_bytes(uint64_t number)
{
	const Model *model;
	Bytes value = draw_value(number, &model);

	for (size_t at = 0; at < value.size; at++)
	{
		uint64_t mark = arena_mark();
		Bytes changed = copy_of(value, value.size);

		changed.data[at] ^= (uint8_t) (one_in(2) ? 1 << draw(8) : 1 + draw(255));
		if (attempt(verify, &changed))
			fault("a change to byte %zu of %zu is not noticed", at, value.size);
		reseal(changed);
		if (attempt(verify, &changed))
			expect_sound(changed, model);
		arena_release(mark);
	}
}

void
truncations(uint64_t number)
{
	const Model *model;
	Bytes value = draw_value(number, &model);
	size_t footer_size = open_value(value, false)->frame.footer_size;

	for (size_t size = 0; size < value.size; size++)
	{
		uint64_t mark = arena_mark();
		Bytes cut = copy_of(value, size);

		EXPECT(!attempt(verify, &cut));
		reseal(cut);
		EXPECT(!attempt(verify, &cut));

		/* The same number of bytes lost from the end of the columns. */
		if (size >= footer_size)
		{
			memcpy(cut.data + size - footer_size, value.data + value.size - footer_size,
				   footer_size);
			reseal(cut);
			EXPECT(!attempt(verify, &cut));
		}
		arena_release(mark);
	}
}

static void
read_for_ever(void *index)
{
	for (;;)
		column_get64(&((const GeoIndex *) index)->id_low, 0);
}

/* However forged links might make a search go round, its reads come to an end. */
void
endless_search(uint64_t number)
{
	const Model *model;

	EXPECT(!attempt(read_for_ever, open_value(draw_value(number, &model), number % 2)));
	EXPECT(last_failure == FAILURE_DAMAGED && strstr(last_detail, "steps") != NULL);
}

static void
list_drawn_windows(void *context)
{
	const Model *model = context;
	Bytes value = build_value(model, STRUCTURE_RANGE_TREE);
	const GeoIndex *index = open_value(value, false);
	const Column *top = ((const RangeTree *) index->trees[0].state)->wavelet.levels;

	/* Each record of a level starts with a running count for each child. */
	for (size_t record = 0; record < top->count; record += READER_WINDOW)
		for (size_t child = 0; child < NODE_SIZE; child++)
			store32(value.data + top->offset + record + 4 * child, (uint32_t) (child + 1) << 27);
	for (int i = 0; i < 200; i++)
	{
		Query query = draw_query(model);
		Probe probe = model_probe(model, &query);

		answer_ids(index, &probe, &(IdList){0});
	}
}

/* Forged counts could make a node of a range tree scan billions of positions. */
void
overfull_node(uint64_t number)
{
	EXPECT(!attempt(list_drawn_windows, draw_model(&(Kind){"points", ITEM_POINT, "vv"}, 250)));
	EXPECT(last_failure == FAILURE_DAMAGED && strstr(last_detail, "range tree") != NULL);
}
