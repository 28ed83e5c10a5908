/*
 *   properties                         lists the properties
 *   properties NAME [FIRST [COUNT]]    tries cases of one; by default those of the test suite
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "arena.h"
#include "draw.h"
#include "properties.h"

#define PROPERTY(function, cases)                                                                  \
	{                                                                                              \
#function, function, cases                                                                 \
	}

static const struct
{
	const char *name;
	Property *try_case;
	uint64_t cases;
} properties[] = {
	PROPERTY(unvisited_matches, 13),
	PROPERTY(small_indexes, 560),
	PROPERTY(medium_indexes, 56),
	PROPERTY(large_indexes, 3),
	PROPERTY(long_segments, 24),
	PROPERTY(small_boxes, 8),
	PROPERTY(lean_indexes, 400),
	PROPERTY(part_sets, 280),
	PROPERTY(one_large_part, 150),
	PROPERTY(size_limit, 56),
	PROPERTY(long_keys, 2),
	PROPERTY(shrunk_values_verify, 8),
	PROPERTY(changed_bytes, 8),
	PROPERTY(truncations, 8),
	PROPERTY(endless_search, 2),
	PROPERTY(overfull_node, 2),
	PROPERTY(extreme_doubles, 5000),
	PROPERTY(decimal_keys, 20000),
	PROPERTY(extreme_distances, 10000),
};

int
main(int argc, char **argv)
{
	for (size_t i = 0; i < COUNT_OF(properties); i++)
		if (argc == 1)
			puts(properties[i].name);
		else if (strcmp(argv[1], properties[i].name) == 0)
		{
			uint64_t first = argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
			uint64_t count = argc > 3 ? strtoull(argv[3], NULL, 10) : properties[i].cases;

			for (uint64_t number = first; number < first + count; number++)
			{
				set_scene("To repeat: %s %s %" PRIu64 " 1", argv[0], argv[1], number);
				draw_seed(number);
				properties[i].try_case(number);
				arena_release(0);
			}
			return EXIT_SUCCESS;
		}
	if (argc > 1)
		fprintf(stderr, "There is no property \"%s\".\n", argv[1]);
	return argc > 1 ? EXIT_FAILURE : EXIT_SUCCESS;
}
