/*
 * What a query costs.  The value is opened again through a reader that notes
 * which blocks are touched, so that the queries themselves pay nothing for it.
 */
#include "index/query/answers.h"

typedef struct Tracer
{
	Reader reader;
	Reader *source;
	bool *touched;
	uint64_t bytes;
} Tracer;

static const uint8_t *
trace(Reader *reader, uint32_t offset)
{
	Tracer *tracer = (Tracer *) reader;
	uint32_t block = offset / READER_BLOCK_SIZE;

	if (!tracer->touched[block])
		tracer->bytes += LESSER(READER_BLOCK_SIZE, reader->size - block * READER_BLOCK_SIZE);
	tracer->touched[block] = true;
	return reader_at(tracer->source, offset);
}

Explanation
answer_explain(const GeoIndex *index, const Probe *probe)
{
	uint32_t size = index->reader->size;
	Tracer tracer = {.reader = {.fetch = trace, .size = size},
					 .source = index->reader,
					 .touched = NEW_ZEROED(bool, size / READER_BLOCK_SIZE + 1)};
	IdList ids = {0};

	reader_begin(index->reader);

	const char *structure = answer_ids(index_from_reader(&tracer.reader), probe, &ids);

	return (Explanation){structure, ids.count, tracer.reader.steps, tracer.bytes};
}
