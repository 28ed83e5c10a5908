#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "nodes/batch/key_bounds.h"
#include "nodes/batch/splitter.h"

#define SAMPLES_PER_PART 64

typedef struct Sample
{
	RowKeys keys;
	uint64 place;
} Sample;

/* Rows from this one on go to the right. */
typedef struct Cut
{
	int axis; /* NO_AXIS if all go to the left */
	Key label;
	SpanEnd start;
	uint64 place;
} Cut;

struct Splitter
{
	const KeyLayout *layout;
	MemoryContext context;
	int depth;
	Cut cuts[FLEXIBLE_ARRAY_MEMBER]; /* node i has the children 2i and 2i + 1 */
};

static inline int
compare_keys_with_cut(const KeyLayout *layout, const RowKeys *keys, const Cut *cut)
{
	const SpanEnd *start = &keys->spans[cut->axis].lo;
	int order = layout->has_label ? key_compare(keys->label, cut->label) : 0;

	if (order != 0)
		return order;
	if (!end_has_key(start->kind) || !end_has_key(cut->start.kind))
		return end_has_key(start->kind) - end_has_key(cut->start.kind);
	return compare_build_keys(layout->axes[cut->axis].order, start->key, cut->start.key);
}

static Cut
cut_at(const Sample *sample, int axis)
{
	return (Cut){axis, sample->keys.label, sample->keys.spans[axis].lo, sample->place};
}

typedef struct SampleOrder
{
	const KeyLayout *layout;
	int axis;
} SampleOrder;

static int
compare_samples(const void *a, const void *b, void *argument)
{
	const SampleOrder *by = argument;
	const Sample *first = *(const Sample *const *) a;
	Cut second = cut_at(*(const Sample *const *) b, by->axis);
	int order = compare_keys_with_cut(by->layout, &first->keys, &second);

	return order != 0 ? order : COMPARE(first->place, second.place);
}

/* Takes the axes in turn, but passes over those on which the samples all tie. */
static void
fit_cuts(Splitter *splitter, int node, int axis, Sample **samples, int count)
{
	const KeyLayout *layout = splitter->layout;
	Cut *cut = &splitter->cuts[node];

	if (node >= 1 << splitter->depth || count < 2)
		return;
	for (int tried = 0; tried < layout->axis_count; tried++)
	{
		CHECK_FOR_INTERRUPTS();
		axis = (axis + 1) % layout->axis_count;
		qsort_arg(samples, count, sizeof(Sample *), compare_samples, &(SampleOrder){layout, axis});
		*cut = cut_at(samples[0], axis);
		if (compare_keys_with_cut(layout, &samples[count - 1]->keys, cut) != 0)
			break;
	}
	*cut = cut_at(samples[count / 2], axis);
	cut->label = key_copy(cut->label, splitter->context);
	if (end_has_key(cut->start.kind))
		cut->start.key = key_copy(cut->start.key, splitter->context);
	fit_cuts(splitter, 2 * node, axis, samples, count / 2);
	fit_cuts(splitter, 2 * node + 1, axis, samples + count / 2, count - count / 2);
}

Splitter *
splitter_create(const RowFormat *format, const RowBuffer *rows, uint64 stride, int depth)
{
	Splitter *splitter = palloc(offsetof(Splitter, cuts) + (sizeof(Cut) << depth));
	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "geomq sample", ALLOCSET_DEFAULT_SIZES);
	uint32 step = rows->count / (SAMPLES_PER_PART << depth) + 1;
	uint32 number = 0;
	int count = 0;

	splitter->layout = format->layout;
	splitter->context = MemoryContextSwitchTo(scratch);
	splitter->depth = depth;
	for (int node = 1; node < 1 << depth; node++)
		splitter->cuts[node].axis = NO_AXIS;

	Sample **samples = palloc((rows->count / step + 1) * sizeof(Sample *));

	FOR_EACH_ROW (row, rows)
	{
		if (number % step == 0)
		{
			samples[count] = palloc(sizeof(Sample));
			samples[count]->place = number * stride;
			row_unpack_keys(format, row, &samples[count++]->keys);
		}
		number++;
	}
	fit_cuts(splitter, 1, NO_AXIS, samples, count);
	MemoryContextSwitchTo(splitter->context);
	MemoryContextDelete(scratch);
	return splitter;
}

int
splitter_choose(const Splitter *splitter, const RowKeys *keys, uint64 place)
{
	int node = 1;

	for (int level = 0; level < splitter->depth; level++)
	{
		const Cut *cut = &splitter->cuts[node];
		int order = cut->axis == NO_AXIS ? -1 : compare_keys_with_cut(splitter->layout, keys, cut);

		node = 2 * node + (order > 0 || (order == 0 && place >= cut->place));
	}
	return node - (1 << splitter->depth);
}
