/*
 * What surrounds the columns of a value.
 *
 *   "GEOMQ", version     6 bytes
 *   shield               large values only: 1,274 bytes that pglz gives up on
 *   columns
 *   directory
 *   directory size       4 bytes
 *   value size           4 bytes
 *   body CRC-32C         4 bytes, of everything before the directory
 *   directory CRC-32C    4 bytes, of the directory and the 12 bytes after it
 *
 * The directory comes last so that columns are written once, in place.
 */
#ifndef GEOMQ_FRAME_H
#define GEOMQ_FRAME_H

#include "core/format/directory.h"

#define FORMAT_VERSION 2
#define FRAME_PREFIX_SIZE 6
#define FRAME_TRAILER_SIZE 16

/* A copy of the bytes that opening a value looks at. */
typedef struct Frame
{
	uint8_t prefix[FRAME_PREFIX_SIZE];
	uint8_t *footer; /* the directory and the trailer */
	uint32_t footer_size;
	uint32_t body_size;
} Frame;

/* The writer is zeroed, but for its version, its headroom and perhaps a buffer to grow. */
extern void frame_begin(Writer *writer, bool shielded);

/* Seals a value whose directory has been written from "body_size" on. */
extern void frame_end(Writer *writer, size_t body_size);

/* Checks all but the body, at a cost that does not depend on its size. */
extern Directory frame_open(Frame *frame, Reader *reader);

extern void frame_check_body(const Frame *frame, Reader *reader);

static inline uint32_t
frame_version(const Frame *frame)
{
	return frame->prefix[FRAME_PREFIX_SIZE - 1];
}

/* Whether opening these bytes would give the same result as this frame's did. */
static inline bool
frame_matches(const Frame *frame, const uint8_t *value, size_t size)
{
	return size == (size_t) frame->body_size + frame->footer_size &&
		   memcmp(value, frame->prefix, FRAME_PREFIX_SIZE) == 0 &&
		   memcmp(value + frame->body_size, frame->footer, frame->footer_size) == 0;
}

#endif
