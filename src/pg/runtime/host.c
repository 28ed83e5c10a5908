/*
 * The host of the plain C core inside a backend: memory contexts and ereport.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "port/pg_crc32c.h"
#include "utils/memutils.h"

#include "core/base/host.h"
#include "pg/runtime/build_arena.h"
#include "pg/runtime/encoding.h"
#include "pg/runtime/huge_pages.h"

#define DETAIL_SIZE 1024

/* From this size on, glibc grows a block without copying it. */
#define ALWAYS_REMAPPED ((size_t) 32 * 1024 * 1024)

static const struct
{
	int sqlstate;
	const char *message;
	const char *hint;
} failures[] = {
	[FAILURE_NOT_AN_INDEX] =
		{ERRCODE_INVALID_PARAMETER_VALUE, "value is not a geomq index",
		 "Pass a result of geomq_build, or the name of a named index as text."},
	[FAILURE_NEWER_FORMAT] = {ERRCODE_FEATURE_NOT_SUPPORTED,
							  "geomq index was built by a newer version",
							  "Upgrade geomq, or build the index again on this server."},
	[FAILURE_DAMAGED] = {ERRCODE_DATA_CORRUPTED, "geomq index is damaged",
						 "Build the index again from its rows."},
	[FAILURE_TOO_LARGE] =
		{ERRCODE_PROGRAM_LIMIT_EXCEEDED, "geomq index would be too large",
		 "Use geomq_create_index, which splits an index into parts, or build one for each group of rows."},
	[FAILURE_OVERFLOW] = {ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE, "sum overflows numeric format",
						  "Scale the weights down."},
	[FAILURE_WRONG_STRUCTURE] = {ERRCODE_INVALID_PARAMETER_VALUE,
								 "structure cannot hold these items",
								 "Use the structure 'auto', which holds all items."},
	[FAILURE_DIFFERENT_TYPES] = {ERRCODE_DATATYPE_MISMATCH,
								 "cannot merge geomq indexes of different types",
								 "Build them all with the same types of id, item and weight."},
	[FAILURE_BAD_LITERAL] =
		{ERRCODE_INVALID_TEXT_REPRESENTATION, "malformed range or row in a geomq query",
		 "Write a range as [1,5) and a row as (7,\"[1,5)\"), with double quotes around a range in it."},
	[FAILURE_BAD_GEOMETRY] = {ERRCODE_INVALID_BINARY_REPRESENTATION, "malformed geometry",
							  "The type geometry must be that of PostGIS."},
	[FAILURE_UNSUPPORTED_GEOMETRY] =
		{ERRCODE_FEATURE_NOT_SUPPORTED, "geomq indexes only points, lines and their multi forms",
		 "Index its bounding box with a cast to box, and test each item that overlaps the query."},
	[FAILURE_MIXED_SRID] = {ERRCODE_INVALID_PARAMETER_VALUE,
							"cannot index geometries of different SRIDs",
							"Give them all one SRID with ST_Transform."},
};

void
host_fail(Failure failure, const char *detail, ...)
{
	char sentence[DETAIL_SIZE];
	va_list arguments;

	va_start(arguments, detail);
	vsnprintf(sentence, sizeof sentence, detail, arguments);
	va_end(arguments);
	ereport(ERROR, errcode(failures[failure].sqlstate), errmsg("%s", failures[failure].message),
			errdetail("%s", printable(sentence)), errhint("%s", failures[failure].hint));
}

void *
host_alloc(size_t size)
{
	void *block = build_arena_alloc(size);

	return block ? block : prefer_huge_pages(palloc_extended(size, MCXT_ALLOC_HUGE), size);
}

void *
host_resize(void *block, size_t old_size, size_t size)
{
	bool in_arena = build_arena_owns(block);

	if (!in_arena && (size < 2 * HUGE_PAGE_SIZE || old_size >= ALWAYS_REMAPPED))
		return prefer_huge_pages(repalloc_huge(block, size), size);

	/* realloc would copy into small pages, before it could be told of huge ones. */
	void *moved =
		in_arena
			? host_alloc(size)
			: prefer_huge_pages(MemoryContextAllocHuge(GetMemoryChunkContext(block), size), size);

	memcpy(moved, block, Min(old_size, size));
	host_free(block);
	return moved;
}

void
host_free(void *block)
{
	if (block && !build_arena_free(block))
		pfree(block);
}

void
host_poll(void)
{
	CHECK_FOR_INTERRUPTS();
}

uint32_t
host_crc32c(uint32_t crc, const void *bytes, size_t size)
{
	pg_crc32c state = crc;

	/* Finishing complements the state, so finishing again undoes it. */
	FIN_CRC32C(state);
	COMP_CRC32C(state, bytes, size);
	FIN_CRC32C(state);
	return state;
}
