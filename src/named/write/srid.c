#include "postgres.h"

#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "named/storage/store.h"
#include "named/write/change_log.h"
#include "named/write/srid.h"
#include "pg/value/index_datum.h"

/* Reads without a snapshot, which would give a serializable writer conflicts of its own. */
static bool
find_srid(Oid oid, int32 *srid)
{
	Store *store = store_open(oid, AccessShareLock, SnapshotSelf);
	bool found = false;

	store_seek_writers(store, WRITER_PARTS, PG_INT64_MAX);
	while (!found && store_next(store, ForwardScanDirection))
	{
		int64 writer = store_key(store).writer;

		if (writer == WRITER_FINGERPRINT || writer == WRITER_MANIFEST ||
			store_value(store).rows == 0)
			continue;
		*srid =
			value_open(value_handle_create(CurrentMemoryContext), store_value(store).value)->srid;
		found = true;
	}
	store_close(store);
	return found;
}

/* Not cached: a rollback or a fold can take the last geometry away, and nothing would tell. */
bool
stored_srid(const NamedIndex *index, int32 *srid)
{
	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "geomq SRID", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	log_flush();

	bool found = find_srid(index->store, srid);

	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return found;
}
