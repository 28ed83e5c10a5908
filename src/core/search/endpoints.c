#include "core/search/endpoints.h"

EndpointsDraft
endpoints_build(Endpoints *endpoints, const Draft *draft, const Members *members, uint32_t axis,
				int keep_starts, int keep_ends)
{
	EndpointsDraft sorted = {members, axis, members_order(members, draft->lo[axis]), {0}};

	cell_order_build(&endpoints->by_lo, draft, members, &sorted.by_lo, keep_starts);
	if (keep_ends)
	{
		sorted.by_hi = keep_ends & ORDER_PIECES ? members_order(members, draft->hi[axis])
												: members_order_keys(members, draft->hi[axis]);
		cell_order_build(&endpoints->by_hi, draft, members, &sorted.by_hi, keep_ends);
	}
	return sorted;
}

void
endpoints_draft_free(EndpointsDraft *draft)
{
	ordering_free(&draft->by_lo);
	ordering_free(&draft->by_hi);
}

void
endpoints_transfer(Endpoints *endpoints, const Pieces *pieces, uint32_t axis, Directory *directory)
{
	endpoints->axis = axis;
	cell_order_transfer(&endpoints->by_lo, &pieces->lo[axis], directory);
	cell_order_transfer(&endpoints->by_hi, &pieces->hi[axis], directory);
}
