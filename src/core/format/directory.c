#include "core/format/directory.h"

void
serde_u64(Directory *directory, uint64_t *value)
{
	if (directory->writer)
	{
		uint64_t rest = *value;

		for (; rest >= 0x80; rest >>= 7)
			*writer_extend(directory->writer, 1) = (uint8_t) (rest | 0x80);
		*writer_extend(directory->writer, 1) = (uint8_t) rest;
		return;
	}

	*value = 0;
	for (uint32_t shift = 0; shift < 64 && directory->next < directory->end; shift += 7)
	{
		uint8_t byte = *directory->next++;

		*value |= (uint64_t) (byte & 0x7F) << shift;
		if (byte < 0x80)
			return;
	}
	fail_damaged("The directory ends too early");
}

uint32_t
serde_number(Directory *directory, uint32_t value, uint32_t greatest)
{
	uint64_t wide = value;

	serde_u64(directory, &wide);
	if (wide > greatest)
		fail_damaged("A number in the directory is out of range");
	return (uint32_t) wide;
}

void
serde_column(Directory *directory, Column *column)
{
	column->reader = directory->reader;
	if (SERDE(directory, column->count, MAX_COLUMN_COUNT) == 0)
		return;

	/* Rotated, so that small signed integers stay short in spite of their top bit. */
	uint64_t base = column->base << 1 | column->base >> 63;

	serde_u64(directory, &base);
	column->base = base >> 1 | base << 63;
	if (SERDE(directory, column->bits, 64) > 0)
		SERDE(directory, column->offset, MAX_VALUE_SIZE);
	column->mask = column->bits == 64 ? UINT64_MAX : (UINT64_C(1) << column->bits) - 1;

	if (directory->reader &&
		column->offset + ((uint64_t) column->count * column->bits + 7) / 8 > directory->body_size)
		fail_damaged("A column lies outside the value");
}

void
serde_unpacked(Directory *directory, Column *column, uint32_t width)
{
	serde_column(directory, column);
	if (column->count > 0 && (column->bits != width * 8 || column->base != 0))
		fail_damaged("A column has the wrong width");
}
