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
sorted_pieces_build(SortedPieces *order, const BuildInput *input, const PieceGroups *groups,
					const Ordering *ordering, int keep)
{
	sorted_keys_build(&order->sorted, input->writer, ordering->keys, sizeof(*ordering->keys),
					  groups->count, groups_largest(groups), key_storage(ordering, keep));
	if (keep & ORDER_PIECES)
		piece_list_build(&order->list, input, ordering->pieces, groups->count, keep);
}

void
sorted_pieces_serde(SortedPieces *order, const Column *cells, Directory *directory)
{
	sorted_keys_serde(&order->sorted, directory);
	piece_list_serde(&order->list, directory);
	order->cells = order->sorted.keys.count > 0 ? (ColumnView){&order->sorted.keys, NULL}
												: piece_list_view(&order->list, cells);
}
