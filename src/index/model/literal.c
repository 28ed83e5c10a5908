#include "index/model/literal.h"

#include <strings.h>

#define EMPTY_RANGE "empty"

/* Unquoting never lengthens a part and each ends at a delimiter, so one buffer holds them all. */
typedef struct Splitter
{
	const char *next;
	char *output;
} Splitter;

static const char *
skip_spaces(const char *text)
{
	return text + strspn(text, " \t\n\r\f\v");
}

static Splitter
start_splitting(const char *text)
{
	return (Splitter){skip_spaces(text), host_alloc(strlen(text) + 1)};
}

static char
take(Splitter *splitter)
{
	if (*splitter->next == '\0')
		host_fail(FAILURE_BAD_LITERAL, "The text ends before its closing bracket.");
	return *splitter->next++;
}

static bool
is_one_of(char character, const char *set)
{
	return character != '\0' && strchr(set, character) != NULL;
}

/* Reads up to a delimiter that is not quoted.  NULL if it comes at once. */
static const char *
take_part(Splitter *splitter, const char *delimiters)
{
	const char *part = splitter->output;
	bool quoted = false;

	if (is_one_of(*splitter->next, delimiters))
		return NULL;
	while (quoted || !is_one_of(*splitter->next, delimiters))
	{
		char character = take(splitter);

		if (character == '\\' || (character == '"' && quoted && *splitter->next == '"'))
			*splitter->output++ = take(splitter);
		else if (character == '"')
			quoted = !quoted;
		else
			*splitter->output++ = character;
	}
	*splitter->output++ = '\0';
	return part;
}

static void
require_end(const char *rest)
{
	if (*skip_spaces(rest) != '\0')
		host_fail(FAILURE_BAD_LITERAL, "More text follows the end of the range or row.");
}

static bool
starts_empty(const char *text)
{
	return strncasecmp(text, EMPTY_RANGE, strlen(EMPTY_RANGE)) == 0;
}

bool
literal_is_range(const char *text)
{
	text = skip_spaces(text);
	return is_one_of(*text, "[(") || starts_empty(text);
}

static LiteralEnd
make_end(const char *text, bool closed)
{
	if (text == NULL)
		return (LiteralEnd){.kind = END_UNBOUNDED};
	return (LiteralEnd){closed ? END_CLOSED : END_OPEN, text};
}

static RangeLiteral
take_range(Splitter *splitter)
{
	if (starts_empty(splitter->next))
	{
		splitter->next += strlen(EMPTY_RANGE);
		return (RangeLiteral){{.kind = END_EMPTY}, {.kind = END_EMPTY}};
	}
	if (!is_one_of(*splitter->next, "[("))
		host_fail(FAILURE_BAD_LITERAL, "A range starts with \"[\" or \"(\".");

	char opening = take(splitter);
	const char *lo = take_part(splitter, ",)]");

	if (take(splitter) != ',')
		host_fail(FAILURE_BAD_LITERAL, "A comma must follow the lower bound of a range.");

	const char *hi = take_part(splitter, ",)]");
	char closing = take(splitter);

	if (closing == ',')
		host_fail(FAILURE_BAD_LITERAL, "A range has only two bounds.");
	return (RangeLiteral){make_end(lo, opening == '['), make_end(hi, closing == ']')};
}

RangeLiteral
literal_split_range(const char *text)
{
	Splitter splitter = start_splitting(text);
	RangeLiteral range = take_range(&splitter);

	require_end(splitter.next);
	return range;
}

bool
literal_is_multirange(const char *text)
{
	return *skip_spaces(text) == '{';
}

size_t
literal_split_multirange(const char *text, RangeLiteral **members)
{
	Splitter splitter = start_splitting(text);
	size_t count = 0;
	size_t capacity = 0;
	char delimiter;

	ASSERT(literal_is_multirange(text));
	splitter.next++;
	*members = NULL;
	if (*skip_spaces(splitter.next) == '}')
	{
		require_end(skip_spaces(splitter.next) + 1);
		return 0;
	}
	do
	{
		RESERVE(*members, capacity, count + 1);
		splitter.next = skip_spaces(splitter.next);
		(*members)[count] = take_range(&splitter);
		splitter.next = skip_spaces(splitter.next);
		delimiter = take(&splitter);
		poll_sometimes(count++);
	} while (delimiter == ',');
	if (delimiter != '}')
		host_fail(FAILURE_BAD_LITERAL, "A comma or \"}\" must follow a range in a multirange.");
	require_end(splitter.next);
	return count;
}

size_t
literal_split_row(const char *text, const char *fields[MAX_FIELDS])
{
	Splitter splitter = start_splitting(text);
	size_t count = 0;

	if (*splitter.next != '(')
		host_fail(FAILURE_BAD_LITERAL, "The items are rows, and a row starts with \"(\".");
	while (take(&splitter) != ')')
	{
		const char *field = take_part(&splitter, ",)");

		if (count < MAX_FIELDS)
			fields[count] = field;
		poll_sometimes(count++);
	}
	require_end(splitter.next);
	return count;
}
