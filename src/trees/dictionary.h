/*
 * The distinct keys of something, in order.  It turns keys of any length into
 * small ranks and back, which is why no tree has to know a key.
 */
#ifndef GEOMQ_DICTIONARY_H
#define GEOMQ_DICTIONARY_H

#include "trees/key.h"
#include "trees/sort.h"
#include "trees/sorted_keys.h"

typedef struct Dictionary
{
	SortedKeys heads;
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
							 const KeySource *source, KeyStorage storage);
extern void dictionary_transfer(Dictionary *dictionary, Directory *directory);

static inline uint32_t
dictionary_size(const Dictionary *dictionary)
{
	return dictionary->heads.keys.count;
}

/* For the first key with this head or a greater one. */
static inline Lookup
dictionary_lookup(const Dictionary *dictionary, Key key)
{
	return lookup_inclusive((Lookup){&dictionary->heads,
									 {&dictionary->heads.keys, NULL},
									 {0, dictionary_size(dictionary)},
									 key.head});
}

/* The number of keys below this one, given the answer of its lookup. */
extern uint32_t dictionary_rank(const Dictionary *dictionary, Key key, uint32_t from,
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
