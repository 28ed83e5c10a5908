#include "core/format/frame.h"

#define SHIELD_END 1280
#define MAX_DIRECTORY_SIZE (4 * 1024 * 1024)
#define CHECKSUM_CHUNK (64 * 1024)

enum
{
	AT_DIRECTORY_SIZE = 0,
	AT_VALUE_SIZE = 4,
	AT_BODY_CRC = 8,
	AT_DIRECTORY_CRC = 12
};

static const uint8_t magic[FRAME_PREFIX_SIZE - 1] = {'G', 'E', 'O', 'M', 'Q'};

/*
 * pglz abandons a value when its first kilobyte has no three bytes that occur
 * twice.  Stored uncompressed, the value can be read by slices.
 */
static void
write_shield(Writer *writer)
{
	for (uint32_t counter = 0; writer->size < SHIELD_END; counter++)
	{
		uint8_t *pair = writer_extend(writer, 2);

		pair[0] = (uint8_t) (0x80 | counter >> 6);
		pair[1] = (uint8_t) (counter & 0x3F);
	}
}

void
frame_begin(Writer *writer, bool shielded)
{
	ASSERT(writer->size == 0);
	writer->limit = MAX_VALUE_SIZE - MAX_DIRECTORY_SIZE;
	memcpy(writer_extend(writer, sizeof magic), magic, sizeof magic);
	*writer_extend(writer, 1) = (uint8_t) writer->version;
	if (shielded)
		write_shield(writer);
}

static uint32_t
body_checksum(Reader *reader, uint32_t body_size)
{
	uint32_t crc = 0;

	for (uint32_t offset = 0; offset < body_size;)
	{
		uint32_t chunk = LESSER(body_size - offset, reader->flat ? CHECKSUM_CHUNK : READER_WINDOW);

		host_poll();
		crc = host_crc32c(crc, reader_at(reader, offset), chunk);
		offset += chunk;
	}
	return crc;
}

void
frame_end(Writer *writer, size_t body_size)
{
	uint8_t *trailer = writer_extend(writer, FRAME_TRAILER_SIZE);
	Reader written = {.flat = writer_value(writer), .size = (uint32_t) writer->size};
	size_t directory_size = writer->size - FRAME_TRAILER_SIZE - body_size;

	store32(trailer + AT_DIRECTORY_SIZE, (uint32_t) directory_size);
	store32(trailer + AT_VALUE_SIZE, written.size);
	store32(trailer + AT_BODY_CRC, body_checksum(&written, (uint32_t) body_size));
	store32(trailer + AT_DIRECTORY_CRC,
			host_crc32c(0, written.flat + body_size, directory_size + AT_DIRECTORY_CRC));
}

static void
check_prefix(Frame *frame, Reader *reader)
{
	if (reader->size < FRAME_PREFIX_SIZE)
		host_fail(FAILURE_NOT_AN_INDEX, "The value is shorter than any index.");
	reader_copy(reader, 0, FRAME_PREFIX_SIZE, frame->prefix);
	if (memcmp(frame->prefix, magic, sizeof magic) != 0 || frame_version(frame) == 0)
		host_fail(FAILURE_NOT_AN_INDEX, "The value does not start as an index does.");
	if (frame_version(frame) > FORMAT_VERSION)
		host_fail(FAILURE_NEWER_FORMAT,
				  "The value has format version %u, and this geomq reads versions up to %d.",
				  frame_version(frame), FORMAT_VERSION);
}

Directory
frame_open(Frame *frame, Reader *reader)
{
	uint8_t trailer[FRAME_TRAILER_SIZE];

	reader_begin(reader);
	check_prefix(frame, reader);
	if (reader->size < FRAME_PREFIX_SIZE + FRAME_TRAILER_SIZE || reader->size > MAX_VALUE_SIZE)
		fail_damaged("The value has an impossible length");
	reader_copy(reader, reader->size - FRAME_TRAILER_SIZE, FRAME_TRAILER_SIZE, trailer);
	if (load32(trailer + AT_VALUE_SIZE) != reader->size)
		fail_damaged("The value is not as long as it was written");

	uint32_t directory_size = load32(trailer + AT_DIRECTORY_SIZE);

	if (directory_size > MAX_DIRECTORY_SIZE ||
		directory_size > reader->size - FRAME_PREFIX_SIZE - FRAME_TRAILER_SIZE)
		fail_damaged("The directory has an impossible length");
	frame->footer_size = directory_size + FRAME_TRAILER_SIZE;
	frame->body_size = reader->size - frame->footer_size;
	frame->footer = host_alloc(frame->footer_size);
	reader_copy(reader, frame->body_size, frame->footer_size, frame->footer);
	if (host_crc32c(0, frame->footer, directory_size + AT_DIRECTORY_CRC) !=
		load32(trailer + AT_DIRECTORY_CRC))
		fail_damaged("The directory does not match its checksum");

	return (Directory){.version = frame_version(frame),
					   .reader = reader,
					   .next = frame->footer,
					   .end = frame->footer + directory_size,
					   .body_size = frame->body_size};
}

void
frame_check_body(const Frame *frame, Reader *reader)
{
	const uint8_t *trailer = frame->footer + frame->footer_size - FRAME_TRAILER_SIZE;

	reader_begin(reader);
	if (body_checksum(reader, frame->body_size) != load32(trailer + AT_BODY_CRC))
		fail_damaged("The columns do not match their checksum");
}
