#include "index/query/neighbours.h"

#include "core/base/number_set.h"
#include "core/geometry/distance.h"

static int
gaps_compare(const Gap *a, const Gap *b)
{
	int order = a->class != b->class ? COMPARE(a->class, b->class) : key_compare(a->size, b->size);

	return order ? order : COMPARE(a->rest, b->rest);
}

int
distances_compare(const Neighbours *found, const Neighbour *a, const Neighbour *b)
{
	if (found->metric->measure != MEASURE_PLANE)
		return gaps_compare(&a->gap, &b->gap);
	if (a->distance > distance_ceiling(b->distance) ||
		b->distance > distance_ceiling(a->distance) || a->distance == 0 || b->distance == 0)
		return COMPARE(a->distance, b->distance);
	return distance_compare(found->point, &a->nearest, &b->nearest);
}

int
neighbours_compare(const Neighbours *found, const Neighbour *a, const Neighbour *b)
{
	int order = distances_compare(found, a, b);

	return order ? order : row_id_compare(a->id, b->id);
}

/* A row that was found twice ends up beside itself. */
static int
compare_positions(const void *context, uint32_t a, uint32_t b)
{
	const Neighbours *found = context;
	int order = neighbours_compare(found, &found->rows[a], &found->rows[b]);

	return order ? order : COMPARE(found->rows[a].row, found->rows[b].row);
}

Pair *
neighbours_order(const Neighbours *found)
{
	Pair *order = NEW_ARRAY(Pair, found->count);

	for (size_t i = 0; i < found->count; i++)
		order[i] = (Pair){key_from_double(found->rows[i].distance).head, (uint32_t) i};
	sort_pairs(order, found->count, NULL);
	sort_pairs_by(order, found->count, compare_positions, found);
	return order;
}

void
neighbours_settle(Neighbours *found, const GeoIndex *index)
{
	if (found->count <= 1)
		return;

	Pair *order = neighbours_order(found);
	size_t capacity = LESSER(found->count, found->limit);
	Neighbour *kept = NEW_ARRAY(Neighbour, capacity);
	NumberSet rows = {0};
	size_t count = 0;

	for (size_t i = 0; i < found->count && count < capacity; i++)
	{
		const Neighbour *next = &found->rows[order[i].value];

		poll_sometimes(i);
		if (index_has_multipiece_rows(index) ? number_set_add(&rows, next->row)
											 : count == 0 || kept[count - 1].row != next->row)
			kept[count++] = *next;
	}
	number_set_free(&rows);
	host_free(order);
	host_free(found->rows);
	found->rows = kept;
	found->count = count;
	found->capacity = capacity;
}
