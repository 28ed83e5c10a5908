#include "postgres.h"

#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "named/log.h"
#include "named/srid.h"
#include "pg/value.h"

/* Reads without a snapshot, which would give a serializable writer conflicts of its own. */
static void
find_srid(NamedIndex *index)
{
	Store *store = store_open(index->store, AccessShareLock, SnapshotSelf);

	store_seek_writers(store, WRITER_PARTS, PG_INT64_MAX);
	while (!index->has_srid && store_next(store, ForwardScanDirection))
	{
		int64 writer = store_key(store).writer;

		if (writer == WRITER_FACTS || writer == WRITER_MANIFEST || store_value(store).rows == 0)
			continue;
		index->srid =
			value_open(value_handle_create(CurrentMemoryContext), store_value(store).value)->srid;
		index->has_srid = true;
	}
	store_close(store);
}

bool
stored_srid(NamedIndex *index, int32 *srid)
{
	if (!index->has_srid)
	{
		MemoryContext scratch =
			AllocSetContextCreate(CurrentMemoryContext, "geomq SRID", ALLOCSET_DEFAULT_SIZES);
		MemoryContext caller = MemoryContextSwitchTo(scratch);

		log_flush();
		find_srid(index);
		MemoryContextSwitchTo(caller);
		MemoryContextDelete(scratch);
	}
	*srid = index->srid;
	return index->has_srid;
}
