#include "postgres.h"

#include "catalog/pg_conversion.h"
#include "catalog/pg_namespace.h"
#include "mb/pg_wchar.h"

#include "pg/runtime/encoding.h"

#define UNCONVERTED_MARK '\xFF'
#define UNCONVERTED_PREFIX_SIZE 2

/* The database's own, if PostgreSQL cannot convert that to UTF-8. */
static int
stored_encoding(void)
{
	int encoding = GetDatabaseEncoding();

	return encoding == PG_SQL_ASCII || encoding == PG_MULE_INTERNAL ? encoding : PG_UTF8;
}

static bool
is_ascii(const char *text, size_t size)
{
	for (size_t i = 0; i < size; i++)
		if (IS_HIGHBIT_SET(text[i]))
			return false;
	return true;
}

/* By the built-in conversion, whatever search_path offers.  NULL if a character has no equivalent.
 */
static char *
convert(const char *text, size_t size, int from, int to)
{
	Oid conversion = FindDefaultConversion(PG_CATALOG_NAMESPACE, from, to);
	size_t room = size * MAX_CONVERSION_GROWTH + 1;
	char *result = palloc(room);

	if (!OidIsValid(conversion))
		return NULL;

	int taken = pg_do_encoding_conversion_buf(
		conversion, from, to, (unsigned char *) unconstify(char *, text), (int) size,
		(unsigned char *) result, (int) room, true);

	return (size_t) taken == size ? result : NULL;
}

const char *
text_to_stored(const char *text, size_t *size)
{
	int encoding = GetDatabaseEncoding();

	if (encoding == stored_encoding() || is_ascii(text, *size))
		return text;

	char *stored = convert(text, *size, encoding, PG_UTF8);
	const char *back = stored ? convert(stored, strlen(stored), PG_UTF8, encoding) : NULL;

	if (back && strlen(back) == *size && memcmp(back, text, *size) == 0)
	{
		*size = strlen(stored);
		return stored;
	}
	stored = palloc(UNCONVERTED_PREFIX_SIZE + *size);
	stored[0] = UNCONVERTED_MARK;
	stored[1] = (char) encoding;
	memcpy(stored + UNCONVERTED_PREFIX_SIZE, text, *size);
	*size += UNCONVERTED_PREFIX_SIZE;
	return stored;
}

const char *
text_from_stored(const char *bytes, size_t size)
{
	int encoding = stored_encoding();

	if (encoding == PG_UTF8 && size > UNCONVERTED_PREFIX_SIZE && bytes[0] == UNCONVERTED_MARK)
	{
		encoding = (uint8) bytes[1];
		bytes += UNCONVERTED_PREFIX_SIZE;
		size -= UNCONVERTED_PREFIX_SIZE;
	}
	if (!PG_VALID_BE_ENCODING(encoding) || !pg_verify_mbstr(encoding, bytes, (int) size, true))
		return NULL;
	return pg_any_to_server(bytes, (int) size, encoding);
}

char *
printable(const char *text)
{
	char *copy = pstrdup(text);
	int size = (int) strlen(copy);

	for (int valid = 0; valid < size;)
	{
		valid += pg_encoding_verifymbstr(GetDatabaseEncoding(), copy + valid, size - valid);
		if (valid < size)
			copy[valid] = '?';
	}
	return copy;
}
