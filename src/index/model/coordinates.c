#include "index/model/coordinates.h"

void
read_boxes(const GeoIndex *index, uint32_t axis, const uint32_t *pieces, size_t count,
		   Window *boxes)
{
	const Pieces *stored = &index->pieces;
	uint64_t heads[2][2 * COORDINATE_BATCH];
	uint32_t ranks[2][2 * COORDINATE_BATCH];
	size_t uppers[2]; /* where the upper ends start in those */

	ASSERT(count <= COORDINATE_BATCH && axis + 1 < stored->axis_count);
	for (uint32_t side = 0; side < 2; side++)
	{
		uppers[side] = stored->points_only[axis + side] ? 0 : count;
		for (size_t i = 0; i < count; i++)
			ranks[side][i] = column_get(&stored->lo[axis + side], pieces[i]) / 2 - 1;
		for (size_t i = 0; i < uppers[side]; i++)
			ranks[side][count + i] = column_get(&stored->hi[axis + side], pieces[i]) / 2 - 1;
	}
	for (uint32_t side = 0; side < 2; side++)
	{
		axis_heads(&index->axes[axis + side], ranks[side], count + uppers[side], heads[side]);
		for (size_t i = 0; i < count; i++)
		{
			boxes[i].min[side] = key_to_double((Key){heads[side][i], NULL, 0});
			boxes[i].max[side] = key_to_double((Key){heads[side][uppers[side] + i], NULL, 0});
		}
	}
}
