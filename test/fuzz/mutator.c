/*
 * Most blind changes move the columns or the trailer, and end at the first check.  These keep
 * the frame whole: they rewrite the directory, or a few bytes of the columns in place.
 */
#include "../core/draw.h"
#include "format/frame.h"
#include "input.h"
#include "target.h"

#define MAX_PATCH_SIZE 64

static size_t
mutate_directory(uint8_t *bytes, size_t start, size_t size, size_t max_size)
{
	size = LLVMFuzzerMutate(bytes + start, size, max_size - start - FRAME_TRAILER_SIZE);
	store32(bytes + start + size, (uint32_t) size);
	return start + size + FRAME_TRAILER_SIZE;
}

static void
mutate_in_place(uint8_t *bytes, size_t size)
{
	size_t from = (size_t) draw((int64_t) size);
	size_t length = 1 + (size_t) draw(LESSER(size - from, MAX_PATCH_SIZE));

	if (one_in(8))
		memset(bytes + from, one_in(2) ? 0 : 0xFF, length);
	else
		LLVMFuzzerMutate(bytes + from, length, length);
}

size_t
LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t max_size, unsigned seed)
{
	size_t frame_size = HEADER_SIZE + FRAME_PREFIX_SIZE + FRAME_TRAILER_SIZE;

	draw_seed(seed);
	if (size <= frame_size || size > max_size || one_in(20))
		return LLVMFuzzerMutate(bytes, size, max_size);

	size_t directory_size = load32(bytes + size - FRAME_TRAILER_SIZE);

	if (directory_size == 0 || directory_size > size - frame_size)
		return LLVMFuzzerMutate(bytes, size, max_size);

	size_t directory = size - FRAME_TRAILER_SIZE - directory_size;

	if (one_in(3))
	{
		/* Rebuilding is slow, and an unsealed value is mostly refused at once. */
		uint64_t rare = FLAG_UNSEALED | FLAG_VERIFY | FLAG_MERGE;

		bytes[HEADER_FLAGS] = (uint8_t) (draw_bits() & (one_in(2) ? ~rare : UINT8_MAX));
		store32(bytes + HEADER_SEED, (uint32_t) draw_bits());
	}
	if (one_in(8))
		return mutate_directory(bytes, directory, directory_size, max_size);
	if (one_in(3))
		mutate_in_place(bytes + directory, directory_size);
	else
		mutate_in_place(bytes + HEADER_SIZE, directory - HEADER_SIZE);
	return size;
}
