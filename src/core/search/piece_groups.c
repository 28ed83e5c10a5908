#include "core/search/piece_groups.h"

#include "core/base/sort.h"

uint32_t
groups_largest(const PieceGroups *groups)
{
	uint32_t largest = 0;

	for (uint32_t group = 0; group < groups->group_count; group++)
		largest = GREATER(largest, slice_size(groups_slice(groups, group)));
	return largest;
}

PieceGroups
groups_create(uint32_t group_count)
{
	return (PieceGroups){.group_count = group_count,
						 .starts = NEW_ZEROED(uint32_t, group_count + 2)};
}

void
groups_reserve(PieceGroups *groups)
{
	for (uint32_t group = 0; group < groups->group_count; group++)
		groups->starts[group + 2] += groups->starts[group + 1];
	groups->count = groups->starts[groups->group_count + 1];
	groups->pieces = NEW_ARRAY(uint32_t, groups->count);
}

void
groups_free(PieceGroups *groups)
{
	if (groups->pieces)
		host_free(groups->pieces);
	host_free(groups->starts);
}

static bool
is_in_order(const PieceGroups *groups, const uint32_t *cells)
{
	if (groups->pieces)
		return false;
	for (uint32_t group = 0; group < groups->group_count; group++)
		for (uint32_t i = groups->starts[group] + 1; i < groups->starts[group + 1]; i++)
			if (cells[i - 1] > cells[i])
				return false;
	return true;
}

Ordering
groups_order(const PieceGroups *groups, uint32_t *cells)
{
	if (is_in_order(groups, cells))
		return (Ordering){NULL, cells, false};

	uint32_t largest = groups_largest(groups);
	Ordering ordering = {NEW_ARRAY(uint32_t, groups->count), NEW_ARRAY(uint32_t, groups->count),
						 true};
	uint64_t *words = NEW_ARRAY(uint64_t, largest);
	uint64_t *scratch = NEW_ARRAY(uint64_t, largest);

	for (uint32_t group = 0; group < groups->group_count; group++)
	{
		uint32_t from = groups->starts[group];
		uint32_t size = groups->starts[group + 1] - from;

		for (uint32_t i = 0; i < size; i++)
		{
			uint32_t piece = piece_at(groups->pieces, from + i);

			poll_sometimes(from + i);
			words[i] = (uint64_t) cells[piece] << 32 | piece;
		}
		sort_words(words, size, scratch);
		for (uint32_t i = 0; i < size; i++)
		{
			ordering.keys[from + i] = (uint32_t) (words[i] >> 32);
			ordering.pieces[from + i] = (uint32_t) words[i];
		}
	}
	host_free(scratch);
	host_free(words);
	return ordering;
}

Ordering
groups_order_keys(const PieceGroups *groups, uint32_t *cells)
{
	if (is_in_order(groups, cells))
		return (Ordering){NULL, cells, false};

	uint32_t *keys = cells_of(cells, groups->pieces, groups->count);
	uint32_t *scratch = NEW_ARRAY(uint32_t, groups_largest(groups));

	for (uint32_t group = 0; group < groups->group_count; group++)
	{
		poll_sometimes(group);
		sort_cells(keys + groups->starts[group], slice_size(groups_slice(groups, group)), scratch);
	}
	host_free(scratch);
	return (Ordering){NULL, keys, true};
}

void
ordering_free(Ordering *ordering)
{
	if (ordering->pieces)
		host_free(ordering->pieces);
	if (ordering->moved)
		host_free(ordering->keys);
}

uint32_t *
cells_of(const uint32_t *cells, const uint32_t *pieces, uint32_t count)
{
	uint32_t *gathered = NEW_ARRAY(uint32_t, count);

	for (uint32_t i = 0; i < count; i++)
	{
		poll_sometimes(i);
		gathered[i] = cells[piece_at(pieces, i)];
	}
	return gathered;
}
