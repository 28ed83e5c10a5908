#include "trees/rtree/hilbert.h"

#include "trees/rtree/rtree_nodes.h"

/* Pieces go through the transform in batches, which compilers turn into vector code. */
#define BATCH 64

/*
 * Skilling's transform.  From the top bit down, the lower bits are reflected
 * and exchanged as the curve turns; what comes out is the place as a Gray code.
 */
static void
transform(uint32_t points[MAX_AXES][BATCH], uint32_t axis_count, uint32_t bits, uint32_t *places)
{
	uint32_t codes[BATCH] = {0};
	uint32_t first[BATCH];

	memcpy(first, points[0], sizeof first);
	for (uint32_t bit = bits; bit-- > 0;)
	{
		uint32_t lower = (1U << bit) - 1;

		for (size_t i = 0; i < BATCH; i++)
		{
			uint32_t set = first[i] >> bit & 1;

			codes[i] = codes[i] << 1 | set;
			first[i] ^= -set & lower;
		}
		for (uint32_t axis = 1; axis < axis_count; axis++)
			for (size_t i = 0; i < BATCH; i++)
			{
				uint32_t set = points[axis][i] >> bit & 1;
				uint32_t exchanged = (first[i] ^ points[axis][i]) & lower & (set - 1);

				codes[i] = codes[i] << 1 | set;
				first[i] ^= (-set & lower) | exchanged;
				points[axis][i] ^= exchanged;
			}
	}
	for (uint32_t shift = 1; shift < 32; shift *= 2)
		for (size_t i = 0; i < BATCH; i++)
			codes[i] ^= codes[i] >> shift;
	memcpy(places, codes, sizeof codes);
}

uint32_t *
hilbert_places(const BuildInput *input)
{
	uint32_t count = input->all.count;
	uint32_t bits = 32 / GREATER(2, input->axis_count);
	uint32_t *places = NEW_ARRAY(uint32_t, count + BATCH);
	uint64_t origins[MAX_AXES];
	uint64_t scales[MAX_AXES];

	ASSERT(input->axis_count >= 2);

	/* A centre, from the least, times its scale and over 2^40 fills the bits. */
	for (uint32_t axis = 0; axis < input->axis_count; axis++)
	{
		Bounds bounds = bounds_of(input->lo[axis], input->hi[axis], count);

		origins[axis] = 2 * (uint64_t) bounds.least;
		scales[axis] =
			(UINT64_C(1) << (40 + bits)) / (2 * (uint64_t) (bounds.greatest - bounds.least) + 1);
	}

	for (uint32_t first = 0; first < count; first += BATCH)
	{
		uint32_t points[MAX_AXES][BATCH] = {0};

		poll_sometimes(first + BATCH - 1);
		for (uint32_t axis = 0; axis < input->axis_count; axis++)
			for (uint32_t i = first; i < LESSER(count, first + BATCH); i++)
				points[axis][i - first] = (uint32_t) (((uint64_t) input->lo[axis][i] +
													   input->hi[axis][i] - origins[axis]) *
														  scales[axis] >>
													  40);
		transform(points, input->axis_count, bits, places + first);
	}
	return places;
}
