/*
 * Most blind changes move the columns or the trailer, and end at the first check.  These keep
 * the frame whole: they rewrite the directory, or a few bytes of the columns in place.
 */
#include "../core/draw.h"
#include "core/format/frame.h"
#include "input.h"
#include "target.h"

#define MAX_PATCH_SIZE 64
#define MAX_VARINT_SIZE 10

/* Where the varint starts that a drawn byte belongs to. */
static size_t
draw_varint(const uint8_t *bytes, size_t size)
{
	size_t at = (size_t) draw((int64_t) size);

	while (at > 0 && bytes[at - 1] >= 0x80)
		at--;
	return at;
}

static uint64_t
read_varint(const uint8_t *bytes, size_t size, size_t *at)
{
	uint64_t value = 0;

	for (uint32_t shift = 0; *at < size && shift < 64; shift += 7)
	{
		value |= (uint64_t) (bytes[*at] & 0x7F) << shift;
		if (bytes[(*at)++] < 0x80)
			break;
	}
	return value;
}

/* Gives one number another value, and leaves those after it in step.  Returns the new size. */
static size_t
replace_varint(uint8_t *bytes, size_t size)
{
	size_t from = draw_varint(bytes, size);
	size_t to = from;
	size_t elsewhere = draw_varint(bytes, size);
	uint64_t old = read_varint(bytes, size, &to);
	uint64_t other = read_varint(bytes, size, &elsewhere);
	uint64_t power = UINT64_C(1) << (one_in(2) ? 30 + draw(4) : draw(64));
	uint64_t values[] = {0, old - 1, old + 1, old / 2, old * 2, other, power, power - 1, power - 4};
	uint64_t value = DRAW_FROM(values);
	size_t length = divide_up(bit_width(value | 1), 7);

	memmove(bytes + from + length, bytes + to, size - to);
	for (size_t i = 0; i < length; i++, value >>= 7)
		bytes[from + i] = (uint8_t) (i + 1 < length ? value | 0x80 : value);
	return size - (to - from) + length;
}

static size_t
mutate_directory(uint8_t *bytes, size_t start, size_t size, size_t max_size)
{
	size_t room = max_size - start - FRAME_TRAILER_SIZE;

	if (size + MAX_VARINT_SIZE <= room && !one_in(4))
		size = replace_varint(bytes + start, size);
	else
		size = LLVMFuzzerMutate(bytes + start, size, room);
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
	if (one_in(2))
		return mutate_directory(bytes, directory, directory_size, max_size);
	mutate_in_place(bytes + HEADER_SIZE, directory - HEADER_SIZE);
	return size;
}
