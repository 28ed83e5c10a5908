#include "core/search/piece_groups.h"

#include "core/base/sort.h"

uint32_t
members_largest_group(const Members *members)
{
	uint32_t largest = 0;

	for (uint32_t group = 0; group < members->group_count; group++)
		largest = GREATER(largest, slice_size(members_group(members, group)));
	return largest;
}

Members
members_create(uint32_t group_count)
{
	return (Members){.group_count = group_count, .starts = NEW_ZEROED(uint32_t, group_count + 2)};
}

void
members_reserve(Members *members)
{
	for (uint32_t group = 0; group < members->group_count; group++)
		members->starts[group + 2] += members->starts[group + 1];
	members->count = members->starts[members->group_count + 1];
	members->pieces = NEW_ARRAY(uint32_t, members->count);
}

void
members_free(Members *members)
{
	if (members->pieces)
		host_free(members->pieces);
	host_free(members->starts);
}

static bool
is_in_order(const Members *members, const uint32_t *cells)
{
	if (members->pieces)
		return false;
	for (uint32_t group = 0; group < members->group_count; group++)
		for (uint32_t i = members->starts[group] + 1; i < members->starts[group + 1]; i++)
			if (cells[i - 1] > cells[i])
				return false;
	return true;
}

Ordering
members_order(const Members *members, uint32_t *cells)
{
	if (is_in_order(members, cells))
		return (Ordering){NULL, cells, false};

	uint32_t largest = members_largest_group(members);
	Ordering ordering = {NEW_ARRAY(uint32_t, members->count), NEW_ARRAY(uint32_t, members->count),
						 true};
	uint64_t *words = NEW_ARRAY(uint64_t, largest);
	uint64_t *scratch = NEW_ARRAY(uint64_t, largest);

	for (uint32_t group = 0; group < members->group_count; group++)
	{
		uint32_t from = members->starts[group];
		uint32_t size = members->starts[group + 1] - from;

		for (uint32_t i = 0; i < size; i++)
		{
			uint32_t piece = piece_at(members->pieces, from + i);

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
members_order_keys(const Members *members, uint32_t *cells)
{
	if (is_in_order(members, cells))
		return (Ordering){NULL, cells, false};

	uint32_t *keys = cells_of(cells, members->pieces, members->count);
	uint32_t *scratch = NEW_ARRAY(uint32_t, members_largest_group(members));

	for (uint32_t group = 0; group < members->group_count; group++)
	{
		poll_sometimes(group);
		sort_cells(keys + members->starts[group], slice_size(members_group(members, group)),
				   scratch);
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
