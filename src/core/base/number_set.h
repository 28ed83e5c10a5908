/*
 * A hash set of numbers of pieces or rows.  Starts zeroed.
 */
#ifndef GEOMQ_NUMBER_SET_H
#define GEOMQ_NUMBER_SET_H

#include "core/base/host.h"

typedef struct NumberSet
{
	uint32_t *slots; /* the number plus 1, or 0 */
	size_t count;
	size_t capacity; /* a power of two */
} NumberSet;

static inline uint32_t *
number_set_slot(const NumberSet *set, uint32_t entry)
{
	size_t at = (size_t) (entry * UINT64_C(0x9E3779B97F4A7C15) >> 32);

	while (at &= set->capacity - 1, set->slots[at] != 0 && set->slots[at] != entry)
		poll_sometimes(at++);
	return &set->slots[at];
}

static inline void
number_set_free(const NumberSet *set)
{
	if (set->slots)
		host_free(set->slots);
}

static inline bool
number_set_has(const NumberSet *set, uint32_t number)
{
	return set->count > 0 && *number_set_slot(set, number + 1) != 0;
}

/* False if it was there already. */
static inline bool
number_set_add(NumberSet *set, uint32_t number)
{
	if (2 * set->count >= set->capacity)
	{
		NumberSet old = *set;

		set->capacity = GREATER(64, 4 * old.capacity);
		set->slots = NEW_ZEROED(uint32_t, set->capacity);
		for (size_t i = 0; i < old.capacity; i++)
			if (old.slots[i] != 0)
				*number_set_slot(set, old.slots[i]) = old.slots[i];
		number_set_free(&old);
	}

	uint32_t *slot = number_set_slot(set, number + 1);

	if (*slot != 0)
		return false;
	*slot = number + 1;
	set->count++;
	return true;
}

#endif
