#include "core/search/endpoints.h"

EndpointsInput
endpoints_build(Endpoints *endpoints, const BuildInput *input, const PieceGroups *groups,
				uint32_t axis, int keep_starts, int keep_ends)
{
	EndpointsInput sorted = {groups, axis, groups_order(groups, input->lo[axis]), {0}};

	sorted_pieces_build(&endpoints->by_lo, input, groups, &sorted.by_lo, keep_starts);
	if (keep_ends)
	{
		sorted.by_hi = keep_ends & ORDER_PIECES ? groups_order(groups, input->hi[axis])
												: groups_order_keys(groups, input->hi[axis]);
		sorted_pieces_build(&endpoints->by_hi, input, groups, &sorted.by_hi, keep_ends);
	}
	return sorted;
}

void
endpoints_input_free(EndpointsInput *input)
{
	ordering_free(&input->by_lo);
	ordering_free(&input->by_hi);
}

void
endpoints_serde(Endpoints *endpoints, const Pieces *pieces, uint32_t axis, Directory *directory)
{
	endpoints->axis = axis;
	sorted_pieces_serde(&endpoints->by_lo, &pieces->lo[axis], directory);
	sorted_pieces_serde(&endpoints->by_hi, &pieces->hi[axis], directory);
}
