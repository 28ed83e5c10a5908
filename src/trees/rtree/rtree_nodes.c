#include "trees/rtree/rtree_nodes.h"

Bounds
bounds_of(const uint32_t *lo, const uint32_t *hi, uint32_t count)
{
	Bounds bounds = {UINT32_MAX, 0};

	for (uint32_t i = 0; i < count; i++)
		bounds = (Bounds){LESSER(bounds.least, lo[i]), GREATER(bounds.greatest, hi[i])};
	return bounds;
}

static uint32_t
depth_for(uint32_t count)
{
	return count <= NODE_SIZE ? 1 : (bit_width(count - 1) - 1) / NODE_BITS;
}

/* Bounds "count" boxes: those of the level below, or without one the input's. */
static void
bound_level(const BuildInput *input, const uint32_t *below, uint32_t count, uint32_t *level)
{
	uint32_t axis_count = input->axis_count;

	for (uint32_t axis = 0; axis < axis_count; axis++)
		for (uint32_t box = 0, first = 0; first < count; box++, first += NODE_SIZE)
		{
			const uint32_t *lo =
				below ? below + rtree_node_offset(box, axis, axis_count) : input->lo[axis] + first;
			const uint32_t *hi = below ? lo + NODE_SIZE : input->hi[axis] + first;
			Bounds bounds = bounds_of(lo, hi, LESSER(NODE_SIZE, count - first));
			uint32_t at = rtree_node_offset(box / NODE_SIZE, axis, axis_count) + box % NODE_SIZE;

			level[at] = bounds.least;
			level[at + NODE_SIZE] = bounds.greatest;
		}
}

void
rtree_nodes_build(RTreeNodes *boxes, const BuildInput *input)
{
	uint32_t count = input->all.count;
	uint32_t *below = NULL;

	boxes->depth = depth_for(count);
	for (uint32_t number = 0; number < boxes->depth; number++)
	{
		uint32_t size =
			rtree_node_offset(divide_up(count, NODE_SIZE * NODE_SIZE), 0, input->axis_count);
		uint32_t *level = NEW_ZEROED(uint32_t, size);

		bound_level(input, below, count, level);
		boxes->levels[number] = write_unpacked(input->writer, level, size, sizeof(*level));
		if (below)
			host_free(below);
		below = level;
		count = divide_up(count, NODE_SIZE);
	}
	host_free(below);
}

void
rtree_nodes_serde(RTreeNodes *boxes, uint32_t count, Directory *directory)
{
	boxes->depth = depth_for(count);
	for (uint32_t level = 0; level < boxes->depth; level++)
		serde_unpacked(directory, &boxes->levels[level], sizeof(uint32_t));
}
