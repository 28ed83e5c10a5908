/*
 * A libFuzzer target: the input as EWKB, and as a range, a multirange and a row literal.
 */
#include <math.h>

#include "../core/arena.h"
#include "core/geometry/ewkb.h"
#include "index/model/literal.h"
#include "target.h"

/* The parsers may take memory in proportion to their input only. */
#define MEMORY_PER_BYTE 48
#define MEMORY_FOR_ANY_INPUT 1024

typedef struct Input
{
	const uint8_t *bytes;
	size_t size;
	const char *text; /* the bytes up to the first zero */
} Input;

static void
parse_geometry(void *context)
{
	const Input *input = context;
	Geometry geometry = ewkb_parse(input->bytes, input->size);
	size_t total = 0;
	double window[4];

	for (size_t i = 0; i < geometry.part_count; i++)
	{
		size_t size = geometry.parts[i].vertex_count * 2 * sizeof(double);

		EXPECT(size > 0);
		host_crc32c(0, geometry.parts[i].coordinates, size);
		total += size;
	}
	EXPECT(total <= input->size);
	if (geometry_as_window(&geometry, window))
		EXPECT(!isgreater(window[0], window[2]) && !isgreater(window[1], window[3]));
}

/* Writes the parts as a literal, with everything escaped. */
static char *
join_parts(char opening, const char *const *parts, size_t count, char closing)
{
	size_t size = 2;

	for (size_t i = 0; i < count; i++)
		size += parts[i] ? 2 * strlen(parts[i]) + 3 : 1;

	char *text = NEW_ZEROED(char, size);
	char *next = text;

	*next++ = opening;
	for (size_t i = 0; i < count; i++)
	{
		for (const char *character = parts[i]; character && *character; character++)
		{
			*next++ = '\\';
			*next++ = *character;
		}
		if (parts[i])
			next = stpcpy(next, "\"\"");
		*next++ = i + 1 < count ? ',' : closing;
	}
	return text;
}

static bool
same_text(const char *a, const char *b)
{
	return a && b ? strcmp(a, b) == 0 : a == b;
}

/* What is split off, written out again, must split the same way. */
static void
parse_range(void *context)
{
	const char *text = ((const Input *) context)->text;
	bool announced = literal_is_range(text);
	RangeLiteral range = literal_split_range(text);

	EXPECT(announced);
	EXPECT(end_has_key(range.lo.kind) == (range.lo.text != NULL));
	EXPECT(end_has_key(range.hi.kind) == (range.hi.text != NULL));
	EXPECT((range.lo.kind == END_EMPTY) == (range.hi.kind == END_EMPTY));

	const char *ends[] = {range.lo.text, range.hi.text};
	RangeLiteral again = literal_split_range(join_parts('[', ends, 2, ')'));

	EXPECT(same_text(again.lo.text, ends[0]) && same_text(again.hi.text, ends[1]));
}

static void
parse_multirange(void *context)
{
	const char *text = ((const Input *) context)->text;
	RangeLiteral *members;
	size_t count = literal_is_multirange(text) ? literal_split_multirange(text, &members) : 0;
	size_t total = 0;

	for (size_t i = 0; i < count; i++)
	{
		EXPECT(end_has_key(members[i].lo.kind) == (members[i].lo.text != NULL));
		EXPECT(end_has_key(members[i].hi.kind) == (members[i].hi.text != NULL));
		total += strlen("(,),") + (members[i].lo.text ? strlen(members[i].lo.text) : 0) +
				 (members[i].hi.text ? strlen(members[i].hi.text) : 0);
	}
	EXPECT(total <= strlen(text));
}

static void
parse_row(void *context)
{
	const char *fields[MAX_FIELDS];
	const char *again[MAX_FIELDS];
	size_t count = literal_split_row(((const Input *) context)->text, fields);

	count = LESSER(count, MAX_FIELDS);
	EXPECT(literal_split_row(join_parts('(', fields, count, ')'), again) == count);
	for (size_t i = 0; i < count; i++)
		EXPECT(same_text(again[i], fields[i]));
}

int
LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
	size_t length = strnlen((const char *) bytes, size);

	arena_limit = MEMORY_FOR_ANY_INPUT + MEMORY_PER_BYTE * size;

	Input input = {bytes, size, memcpy(NEW_ZEROED(char, length + 1), bytes, length)};

	EXPECT(attempt(parse_geometry, &input) || last_failure == FAILURE_BAD_GEOMETRY);
	EXPECT(attempt(parse_range, &input) || last_failure == FAILURE_BAD_LITERAL);
	EXPECT(attempt(parse_multirange, &input) || last_failure == FAILURE_BAD_LITERAL);
	EXPECT(attempt(parse_row, &input) || last_failure == FAILURE_BAD_LITERAL);
	arena_release(0);
	return 0;
}
