/*
 * Several keys as one, for a row's labels and its detail.  Joined keys only
 * have to match, not to sort.  One key stands for itself, and none for zero.
 */
#ifndef GEOMQ_COMPOSITE_KEY_H
#define GEOMQ_COMPOSITE_KEY_H

#include "core/keys/key.h"

extern Key join_several_keys(const Key *keys, uint32 count);

static inline Key
join_keys(const Key *keys, uint32 count)
{
	if (count > 1)
		return join_several_keys(keys, count);
	return count ? keys[0] : (Key){0};
}

/* Takes any key. */
extern void split_keys(Key joined, Key *keys, uint32 count);

#endif
