/*
 * Each property tries one case, which its number decides entirely.
 */
#ifndef GEOMQ_TEST_PROPERTIES_H
#define GEOMQ_TEST_PROPERTIES_H

#include "core/base/host.h"

typedef void Property(uint64_t number);

/* answers.c */
extern Property small_indexes;
extern Property medium_indexes;
extern Property large_indexes;
extern Property long_segments;
extern Property small_boxes;
extern Property part_sets;
extern Property one_large_part;
extern Property size_limit;
extern Property shrunk_values_verify;
extern Property long_keys;

/* costs.c */
extern Property unvisited_matches;

/* damage.c */
extern Property changed_bytes;
extern Property truncations;
extern Property endless_search;
extern Property overfull_node;

/* needs.c */
extern Property lean_indexes;

/* numbers.c */
extern Property extreme_doubles;
extern Property extreme_distances;
extern Property decimal_keys;

#endif
