/*
 * Every structure gives the oracle's answers on every kind of item.
 */
#include "arena.h"
#include "compare.h"
#include "draw.h"
#include "pager.h"
#include "properties.h"

#define MAX_PARTS 5
#define LONG_LABEL_SIZE (1024 * 1024)
#define LONG_LABEL_COUNT 50

/* What frame.c keeps of the size limit for the directory. */
#define DIRECTORY_RESERVE (4 * 1024 * 1024)

typedef struct Build
{
	const Model *model;
	Structure structure;
	Bytes value;
} Build;

static void
run_build(void *context)
{
	Build *build = context;

	build->value = build_value(build->model, build->structure);
}

static void
check_value(const Model *model, Bytes value, int query_count)
{
	IndexPart flat = {open_value(value, false)};
	IndexPart paged = {open_value(value, true)};

	compare_contents(model, model->row_count < 500 && one_in(4) ? paged.index : flat.index);
	compare_answers(model, &(PartSet){1, &flat}, query_count);
	compare_answers(model, &(PartSet){1, &paged}, query_count / 8);
	for (uint32_t skipped = 1; skipped < flat.index->tree_count; skipped++)
		compare_answers(model,
						&(PartSet){1, &(IndexPart){without_first_trees(flat.index, skipped)}},
						query_count / 2);
}

static void
check_structures(uint64_t number, uint32_t row_count, int query_count)
{
	const Kind *kind = kind_of_case(number);

	/* Trees on many axes take some hundred times the space of their rows. */
	if (kind_type(kind).axis_count > 2 && row_count > 2500)
		row_count = 2500 + row_count / 40;

	const Model *model = draw_model(kind, row_count);

	for (Structure structure = 0; structure < STRUCTURE_COUNT; structure++)
	{
		uint64_t mark = arena_mark();
		Build build = {model, structure};

		if (attempt(run_build, &build))
			check_value(model, build.value, query_count);
		else if (last_failure != FAILURE_WRONG_STRUCTURE || kind_is_held(kind, structure))
			fault("structure %d refuses %s: %s", structure, kind->name, last_detail);
		arena_release(mark);
	}
}

/* Trees gain a level at powers of two, so sizes are often at one or beside it. */
static uint32_t
draw_size(int least_bits, int most_bits)
{
	int64_t power = INT64_C(1) << (least_bits + draw(most_bits - least_bits));

	return (uint32_t) (one_in(2) ? power - 1 + draw(3) : power + draw(power));
}

void
small_indexes(uint64_t number)
{
	check_structures(number, draw_size(0, 8), 24);
}

void
medium_indexes(uint64_t number)
{
	check_structures(number, draw_size(8, 12), 40);
}

void
large_indexes(uint64_t number)
{
	check_structures(number, draw_size(12, 17), 40);
}

/* Only these get a dual R-tree, or sloped nodes too large to scan; few other tables have them. */
void
long_segments(uint64_t number)
{
	static const Course courses[] = {COURSE_LANES, COURSE_DIAGONALS, COURSE_RAYS};
	const Kind kind = {"long_segments", ITEM_LSEG, "pp", 0, courses[number % COUNT_OF(courses)]};
	const Model *model = draw_model(&kind, draw_size(7, 12));

	check_value(model, build_value(model, STRUCTURE_AUTO), 100);
}

/* Only these get a coarse multi-level tree, which has a tier from 4,096 pieces on. */
void
small_boxes(uint64_t number)
{
	const Kind kind = {"small_boxes", ITEM_BOX, "pp"};
	uint32_t row_count = draw_size(10 + (int) (number % 4), 14);
	const Model *model;

	do
	{
		arena_release(0);
		model = draw_model(&kind, row_count);
	} while (model->weighting != WEIGHTS_NONE || model->scales[1].lengths != LENGTHS_SHORT);
	check_value(model, build_value(model, STRUCTURE_AUTO), 100);
}

static Model
without_rows(const Model *model)
{
	Model empty = *model;

	empty.row_count = 0;
	empty.rows = NEW_ARRAY(Row, model->row_count);
	return empty;
}

static void
add_row(Model *model, Row row)
{
	model->rows[model->row_count++] = row;
}

/* One row in "odds" may go to another part than the first, or be removed. */
static void
check_parts(const Model *all, int64_t odds)
{
	Structure structure = draw_holder(all->kind);
	int added = 1 + (int) draw(3);
	int removed = (int) draw(MAX_PARTS - added + 1);
	int64_t removed_tenths = removed > 0 ? draw(11) : 0;
	Model live = without_rows(all);
	Model shares[MAX_PARTS];
	IndexPart parts[MAX_PARTS];
	PartSet set = {added + removed, parts};

	for (int i = 0; i < MAX_PARTS; i++)
		shares[i] = without_rows(all);
	for (uint32_t i = 0; i < all->row_count; i++)
	{
		add_row(&shares[one_in(2 * odds) ? draw(added) : 0], all->rows[i]);
		add_row(draw(10 * odds) < removed_tenths ? &shares[added + draw(removed)] : &live,
				all->rows[i]);
	}
	for (int i = 0; i < set.count; i++)
		parts[i] =
			(IndexPart){open_value(build_value(&shares[i], structure), one_in(5)), i >= added};

	compare_answers(&live, &set, 30);
	compare_contents(&live, open_value(finish_value(parts_gather(&set)), false));
}

void
part_sets(uint64_t number)
{
	check_parts(draw_model(kind_of_case(number), draw_size(0, 9)), 1);
}

/* Only in these are peaks looked up in one part.  The first kinds are those with timelines. */
void
one_large_part(uint64_t number)
{
	check_parts(draw_model(&kinds[number % 10], draw_size(6, 10)), 12 + draw(40));
}

/*
 * Under an ever lower limit, a build either fits and answers right or fails as too large.
 * 'auto' fails only once it is down to one tree.
 */
void
size_limit(uint64_t number)
{
	int usual_limit = value_size_limit;
	const Model *model = draw_model(kind_of_case(number), draw_size(6, 10));
	Build build = {model, one_in(2) ? STRUCTURE_AUTO : draw_holder(model->kind)};
	bool by_single_bytes = one_in(2);

	for (run_build(&build);;)
	{
		uint32_t room = open_value(build.value, false)->frame.body_size;

		room -= 1 + (by_single_bytes ? 0 : (uint32_t) draw(room / 2));
		value_size_limit = DIRECTORY_RESERVE + (int) room;
		if (!attempt(run_build, &build))
			break;
		EXPECT(open_value(build.value, false)->frame.body_size <= room);
		check_value(model, build.value, 24);
	}
	EXPECT(last_failure == FAILURE_TOO_LARGE);
	value_size_limit = usual_limit;
	if (by_single_bytes && build.structure == STRUCTURE_AUTO)
		EXPECT(open_value(build.value, false)->tree_count <= 1);
}

/* Whether the larger trees fit depends on the order of the rows, which a value does not keep. */
void
shrunk_values_verify(uint64_t number)
{
	int usual_limit = value_size_limit;
	const Model *model = draw_model(&(Kind){"boxes", ITEM_BOX, "pp"}, 100 + (uint32_t) number);
	Build build = {model, STRUCTURE_AUTO};

	for (run_build(&build); open_value(build.value, false)->tree_count > 1; run_build(&build))
		value_size_limit =
			DIRECTORY_RESERVE + (int) open_value(build.value, false)->frame.body_size - 1;
	value_size_limit = usual_limit;
	check_value(model, build.value, 24);
}

static void
add_long_labels(void *distinct)
{
	ItemType type = kind_type(&(Kind){"labels", ITEM_ROW, "l"});
	Builder *builder = builder_create(&type, STRUCTURE_AUTO);
	uint8_t *bytes = NEW_ZEROED(uint8_t, LONG_LABEL_SIZE);

	for (uint8_t row = 0; row < LONG_LABEL_COUNT; row++)
	{
		bytes[0] = *(bool *) distinct ? row : row % 2;
		builder_add(builder, &(RowFacts){.label = {0, bytes, LONG_LABEL_SIZE}}, &(Piece){0}, true);
	}
	EXPECT(!*(bool *) distinct);
	EXPECT(open_value(finish_value(builder), false)->row_count == LONG_LABEL_COUNT);
}

/* Long keys that cannot fit are refused before the last row, but repeated ones count once. */
void
long_keys(uint64_t number)
{
	int usual_limit = value_size_limit;
	bool distinct = number % 2;

	value_size_limit = 2 * DIRECTORY_RESERVE;
	EXPECT(attempt(add_long_labels, &distinct) == !distinct);
	EXPECT(!distinct || last_failure == FAILURE_TOO_LARGE);
	value_size_limit = usual_limit;
}
