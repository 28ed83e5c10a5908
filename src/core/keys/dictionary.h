/*
 * The distinct keys of an axis, or the distinct labels or weights, in order.
 *
 * It turns keys of any length into small ranks and back in O(log n), which is
 * why no tree has to know a key.  Heads are in KeyBlocks; tails lie end to end.
 */
#ifndef GEOMQ_DICTIONARY_H
#define GEOMQ_DICTIONARY_H

#include "core/base/sort.h"
#include "core/format/key_blocks.h"
#include "core/keys/key.h"

typedef struct Dictionary
{
	KeyBlocks heads;
	Column tail_starts; /* from the first key that has a tail on */
	Column tail_bytes;
} Dictionary;

/* Gives the whole key for the value of a pair. */
typedef struct KeySource
{
	Key (*get)(const void *context, uint32_t value);
	const void *context;
} KeySource;

/*
 * Sorts pairs of a head and a value, and replaces each head by the rank of its
 * key.  Without a source, no key has a tail.
 */
extern void dictionary_build(Dictionary *dictionary, Writer *writer, Pair *pairs, uint32_t count,
							 const KeySource *source);
extern void dictionary_serde(Dictionary *dictionary, Directory *directory);

static inline uint32_t
dictionary_size(const Dictionary *dictionary)
{
	return dictionary->heads.count;
}

/* The number of keys below this one, given the answer of key_blocks_lookup for its head. */
extern uint32_t dictionary_rank(const Dictionary *dictionary, Key key, uint32_t started,
								bool *present);

/* A tail is newly allocated; key_free releases it. */
extern Key dictionary_key(const Dictionary *dictionary, uint32_t rank);

static inline void
key_free(Key key)
{
	if (key.tail_size > 0)
		host_free((void *) key.tail);
}

#endif
