/*
 * Each property tries one case, which its number decides entirely.
 */
#ifndef GEOMQ_TEST_PROPERTIES_H
#define GEOMQ_TEST_PROPERTIES_H

#include "format/host.h"

/* answers.c */
extern void small_indexes(uint64_t number);
extern void medium_indexes(uint64_t number);
extern void large_indexes(uint64_t number);
extern void part_sets(uint64_t number);
extern void size_limit(uint64_t number);
extern void shrunk_values_verify(uint64_t number);
extern void long_keys(uint64_t number);

/* costs.c */
extern void unvisited_matches(uint64_t number);

/* damage.c */
extern void changed_bytes(uint64_t number);
extern void truncations(uint64_t number);
extern void endless_search(uint64_t number);

/* numbers.c */
extern void extreme_doubles(uint64_t number);
extern void decimal_keys(uint64_t number);

#endif
