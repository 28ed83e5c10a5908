#include "index/build/verify.h"

#include "index/build/builder.h"
#include "index/model/tree_choice.h"

#define CHUNK_SIZE 8192

void
index_verify(const GeoIndex *index)
{
	Builder *builder = builder_create(&index->type, index->structure);
	Reader *reader = index->reader;
	size_t size;

	/* The rows now come in another order, in which trees that were too large might just fit. */
	if (has_smallest_trees(index))
		builder_use_smallest_trees(builder);
	builder_use_format(builder, frame_version(&index->frame));
	builder_add_index(builder, index);

	uint8_t *expected = builder_finish(builder, NULL, 0, &size);

	reader_begin(reader);
	for (uint32_t offset = 0; offset < reader->size; offset += CHUNK_SIZE)
	{
		uint8_t chunk[CHUNK_SIZE];
		uint32_t length = LESSER(CHUNK_SIZE, reader->size - offset);

		host_poll();
		reader_copy(reader, offset, length, chunk);
		if (size != reader->size || memcmp(chunk, expected + offset, length) != 0)
			host_fail(FAILURE_DAMAGED,
					  "The trees are not those of the items, from byte %u or later.", offset);
	}
	host_free(expected);
}
