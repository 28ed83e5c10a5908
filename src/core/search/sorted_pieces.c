#include "core/search/sorted_pieces.h"

static KeyStorage
key_storage(const Ordering *ordering, int keep)
{
	if (!ordering->moved)
		return KEYS_ELSEWHERE;
	if (keep & ORDER_FAST_KEYS)
		return KEYS_UNPACKED;
	return keep & ORDER_PACKED_KEYS ? KEYS_PACKED : KEYS_ELSEWHERE;
}

void
cell_order_build(CellOrder *order, const Draft *draft, const Members *members,
				 const Ordering *ordering, int keep)
{
	sorted_keys_build(&order->sorted, draft->writer, ordering->keys, sizeof(*ordering->keys),
					  members->count, members_largest_group(members), key_storage(ordering, keep));
	if (keep & ORDER_PIECES)
		piece_list_build(&order->list, draft, ordering->pieces, members->count, keep);
}

void
cell_order_transfer(CellOrder *order, const Column *cells, Directory *directory)
{
	sorted_keys_transfer(&order->sorted, directory);
	piece_list_transfer(&order->list, directory);
	order->cells = order->sorted.keys.count > 0 ? (ColumnView){&order->sorted.keys, NULL}
												: piece_list_view(&order->list, cells);
}
