#include "index/model/coordinates.h"

static inline void
read_ranks(const Axis *axis, const Column *cells, const uint32_t *pieces, size_t count,
		   uint32_t *ranks)
{
	for (size_t i = 0; i < count; i++)
	{
		ranks[i] = column_get(cells, pieces[i]) / 2 - 1;
		key_blocks_prefetch(&axis->keys.heads, ranks[i]);
	}
}

void
read_boxes(const GeoIndex *index, uint32_t axis, const uint32_t *pieces, size_t count,
		   Window *boxes)
{
	const Pieces *stored = &index->pieces;
	uint64_t heads[2 * COORDINATE_BATCH];
	uint32_t ranks[2][2 * COORDINATE_BATCH];
	size_t uppers[2]; /* where the upper ends start in those, and how many there are */

	ASSERT(count <= COORDINATE_BATCH && axis + 1 < stored->axis_count);
	for (size_t i = 0; i < count; i++)
	{
		column_prefetch_one(&stored->lo[axis], pieces[i]);
		column_prefetch_one(&stored->lo[axis + 1], pieces[i]);
	}
	for (uint32_t side = 0; side < 2; side++)
	{
		const Axis *keys = &index->axes[axis + side];

		uppers[side] = stored->points_only[axis + side] ? 0 : count;
		read_ranks(keys, &stored->lo[axis + side], pieces, count, ranks[side]);
		read_ranks(keys, &stored->hi[axis + side], pieces, uppers[side], ranks[side] + count);
	}
	for (uint32_t side = 0; side < 2; side++)
	{
		axis_heads(&index->axes[axis + side], ranks[side], count + uppers[side], heads);
		for (size_t i = 0; i < count; i++)
		{
			boxes[i].min[side] = key_to_double((Key){heads[i], NULL, 0});
			boxes[i].max[side] = key_to_double((Key){heads[uppers[side] + i], NULL, 0});
		}
	}
}
