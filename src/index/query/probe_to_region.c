#include "index/query/probe_to_region.h"

/* The keys that wait for their axes' dictionaries, to be looked up together. */
typedef struct Pending
{
	uint32_t count;
	Lookup lookups[2 * MAX_AXES];
	struct
	{
		const Dictionary *dictionary;
		const Key *key;
		uint32_t *cell;
	} keys[2 * MAX_AXES];
} Pending;

static inline void
locate_key(const Axis *axis, const Key *key, uint32_t *cell, Pending *pending)
{
	*cell = axis_locate(axis, *key);
	if (*cell != CELL_UNKNOWN)
		return;
	pending->lookups[pending->count] = key_blocks_lookup(&axis->keys.heads, key->head);
	pending->keys[pending->count].dictionary = &axis->keys;
	pending->keys[pending->count].key = key;
	pending->keys[pending->count++].cell = cell;
}

static void
finish_pending(Pending *pending)
{
	uint32_t started[2 * MAX_AXES];

	lookups_narrow(pending->lookups, pending->count);
	for (uint32_t i = 0; i < pending->count; i++)
		column_prefetch(&pending->keys[i].dictionary->heads.starts, pending->lookups[i].slice.from,
						NODE_SIZE);
	for (uint32_t i = 0; i < pending->count; i++)
		started[i] = key_blocks_approach(&pending->keys[i].dictionary->heads, &pending->lookups[i]);
	for (uint32_t i = 0; i < pending->count; i++)
	{
		bool present;
		uint32_t rank = dictionary_rank(pending->keys[i].dictionary, *pending->keys[i].key,
										started[i], &present);

		*pending->keys[i].cell = cell_of_rank(rank) - !present;
	}
}

/*
 * How far an end moves in from the cell that its key lies in.  An item covers
 * all of a gap or none, so part of a gap counts for all of it, except under
 * "within".
 */
static inline uint32_t
step_inward(uint32_t cell, EndKind kind, Relationship relation)
{
	if (kind == END_UNBOUNDED)
		return 0;
	return cell % 2 ? relation == RELATION_WITHIN : kind == END_OPEN;
}

/* Takes the cells of the span's keys in "min" and "max", and leaves the region's there. */
static inline void
apply_relation(const Span *span, Relationship relation, uint32_t *min, uint32_t *max)
{
	uint32_t first = *min + step_inward(*min, span->lo.kind, relation);
	uint32_t last = *max - step_inward(*max, span->hi.kind, relation);

	if (UNLIKELY(span->lo.kind == END_EMPTY))
	{
		/* Everything contains it, and nothing but empty items is within it. */
		first = UINT32_MAX;
		last = CELL_EMPTY;
	}

	/* No closed end lies in a gap, so "starts at most at x and ends after it" stabs that gap. */
	if (relation == RELATION_BOUNDS && first == last + 1)
		first = last = first % 2 ? first : last;
	*min = relation == RELATION_CONTAINS ? last : first;
	*max = relation == RELATION_CONTAINS ? first : last;
}

static bool
locate_label(const GeoIndex *index, Key label, Search *search)
{
	bool present;

	search->label =
		dictionary_rank(&index->labels, label,
						look_up(key_blocks_lookup(&index->labels.heads, label.head)), &present);
	if (!present)
		return false;
	search->group = column_slice(&index->label_starts, search->label);
	if (search->group.to > index->pieces.count)
		fail_damaged("A label has pieces that do not exist");
	return true;
}

/* Cut to the extent of the segments, the window is finite and meets the same ones. */
static void
locate_window(const Probe *probe, Search *search)
{
	const Window *extent = &search->pieces->extent;

	search->sloped = true;
	search->window = *extent;
	for (uint32_t axis = 0; axis < 2; axis++)
	{
		const Span *span = &probe->spans[axis];

		if (end_has_key(span->lo.kind))
			search->window.min[axis] = GREATER(key_to_double(span->lo.key), extent->min[axis]);
		if (end_has_key(span->hi.kind))
			search->window.max[axis] = LESSER(key_to_double(span->hi.key), extent->max[axis]);
	}
}

bool
locate_probe(const GeoIndex *index, const Probe *probe, Relationship relation, Search *search)
{
	Region *region = &search->region;
	bool is_point[MAX_AXES] = {0};
	Pending pending;

	reader_begin(index->reader);
	if (index->type.label_count > 0 && !locate_label(index, probe->label, search))
		return false;

	pending.count = 0;
	for (uint32_t axis = 0; axis < index->type.axis_count; axis++)
	{
		const Span *span = &probe->spans[axis];

		is_point[axis] = span_is_point(span);
		region->min[axis] = CELL_BELOW_ALL;
		region->max[axis] = axis_above_all(&index->axes[axis]);
		if (end_has_key(span->lo.kind))
			locate_key(&index->axes[axis], &span->lo.key, &region->min[axis], &pending);
		if (end_has_key(span->hi.kind) && !is_point[axis])
			locate_key(&index->axes[axis], &span->hi.key, &region->max[axis], &pending);
	}
	if (pending.count > 0)
		finish_pending(&pending);

	region->inside = false;
	for (uint32_t axis = 0; axis < index->type.axis_count; axis++)
	{
		if (is_point[axis])
			region->max[axis] = region->min[axis];
		apply_relation(&probe->spans[axis], relation, &region->min[axis], &region->max[axis]);
		region->inside |= relation == RELATION_WITHIN && !index->pieces.points_only[axis];
	}
	if (UNLIKELY(pieces_are_sloped(&index->pieces)))
		locate_window(probe, search);
	return search->group.from < search->group.to;
}
