#include "postgres.h"

#include "mb/pg_wchar.h"

#include "pg/runtime/encoding.h"

/* The database's own, if PostgreSQL cannot convert that to UTF-8. */
static int
stored_encoding(void)
{
	int encoding = GetDatabaseEncoding();

	return encoding == PG_SQL_ASCII || encoding == PG_MULE_INTERNAL ? encoding : PG_UTF8;
}

const char *
text_to_stored(const char *text, size_t *size)
{
	const char *stored = pg_server_to_any(text, (int) *size, stored_encoding());

	if (stored != text)
		*size = strlen(stored);
	return stored;
}

const char *
text_from_stored(const char *bytes, size_t size)
{
	if (!pg_verify_mbstr(stored_encoding(), bytes, (int) size, true))
		return NULL;
	return pg_any_to_server(bytes, (int) size, stored_encoding());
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
