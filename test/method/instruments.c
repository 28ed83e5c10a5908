/*
 * What the tests do to pages in shared buffers.
 */
#include "postgres.h"

#include "access/relation.h"
#include "fmgr.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "storage/bufmgr.h"
#include "utils/relcache.h"

#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

PG_MODULE_MAGIC;

static Buffer
lock_block(Relation relation, BlockNumber block)
{
	Buffer buffer = ReadBuffer(relation, block);

	LockBuffer(buffer, BUFFER_LOCK_EXCLUSIVE);
	return buffer;
}

PG_FUNCTION_INFO_V1(hold_page);

/* Stalls whoever comes to this page, until the call is cancelled. */
Datum
hold_page(PG_FUNCTION_ARGS)
{
	Relation relation = relation_open(PG_GETARG_OID(0), AccessShareLock);
	Buffer buffer = lock_block(relation, PG_GETARG_INT32(1));

	pgstat_report_wait_start(PG_WAIT_EXTENSION);
	while (!QueryCancelPending && !ProcDiePending)
		pg_usleep(1000);
	pgstat_report_wait_end();
	QueryCancelPending = false;
	UnlockReleaseBuffer(buffer);
	relation_close(relation, AccessShareLock);
	PG_RETURN_VOID();
}

PG_FUNCTION_INFO_V1(flip_bits);

/* Takes a relation, a block, an offset and a mask.  The connection forgets what it had read. */
Datum
flip_bits(PG_FUNCTION_ARGS)
{
	Relation relation = relation_open(PG_GETARG_OID(0), AccessShareLock);
	Buffer buffer = lock_block(relation, PG_GETARG_INT32(1));
	size_t offset = PG_GETARG_INT32(2);
	const bytea *mask = PG_GETARG_BYTEA_P(3);
	uint8 *page = (uint8 *) BufferGetPage(buffer);

	for (size_t i = 0; i < VARSIZE(mask) - VARHDRSZ && offset + i < BLCKSZ; i++)
		page[offset + i] ^= (uint8) VARDATA(mask)[i];
	MarkBufferDirty(buffer);
	UnlockReleaseBuffer(buffer);
	relation_close(relation, AccessShareLock);
	RelationCacheInvalidateEntry(PG_GETARG_OID(0));
	PG_RETURN_VOID();
}
