#include "postgres.h"

#include "access/genam.h"
#include "access/heaptoast.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/toast_internals.h"
#include "miscadmin.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "pg/value/toast.h"

#define SLICE_SIZE (1024 * 1024)

enum
{
	COLUMN_VALUE_ID = 1,
	COLUMN_CHUNK_NUMBER = 2
};

/* Callers may be in a long-lived context, where a scan must leave nothing. */
static MemoryContext scratch;

static MemoryContext
enter_scratch(void)
{
	if (scratch == NULL)
		scratch = AllocSetContextCreate(TopMemoryContext, "geomq TOAST read", 0, 8192, 8192);

	/* An error may have ended the last read. */
	MemoryContextReset(scratch);
	return MemoryContextSwitchTo(scratch);
}

static void
leave_scratch(MemoryContext caller)
{
	MemoryContextSwitchTo(caller);
	MemoryContextReset(scratch);
}

static bool
find_origin(const ToastPointer *pointer, Snapshot snapshot, ToastOrigin *origin)
{
	MemoryContext caller = enter_scratch();
	Relation table = table_open(pointer->va_toastrelid, AccessShareLock);
	Relation *indexes;
	int index_count;
	int valid = toast_open_indexes(table, AccessShareLock, &indexes, &index_count);
	ScanKeyData keys[2];

	ScanKeyInit(&keys[0], COLUMN_VALUE_ID, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(pointer->va_valueid));
	ScanKeyInit(&keys[1], COLUMN_CHUNK_NUMBER, BTEqualStrategyNumber, F_INT4EQ, Int32GetDatum(0));

	/* An id is not given out while any chunk has it, dead or alive, so there is one match. */
	SysScanDesc scan =
		systable_beginscan_ordered(table, indexes[valid], snapshot, lengthof(keys), keys);
	HeapTuple chunk = systable_getnext_ordered(scan, ForwardScanDirection);
	bool found = chunk != NULL;

	if (found)
		*origin = (ToastOrigin){.file = table->rd_rel->relfilenode,
								.writer = HeapTupleHeaderGetRawXmin(chunk->t_data),
								.place = chunk->t_self,
								.is_temporary = RelationUsesLocalBuffers(table)};
	systable_endscan_ordered(scan);
	toast_close_indexes(indexes, index_count, AccessShareLock);
	table_close(table, AccessShareLock);
	leave_scratch(caller);
	return found;
}

ToastOrigin
toast_origin(const ToastPointer *pointer)
{
	ToastOrigin origin;

	if (!find_origin(pointer, SnapshotAny, &origin))
		ereport(ERROR, (errcode(ERRCODE_DATA_CORRUPTED),
						errmsg("missing chunk number 0 for toast value %u in %s",
							   pointer->va_valueid, get_rel_name(pointer->va_toastrelid))));
	return origin;
}

bool
toast_is_deleted(const ToastPointer *pointer, ToastOrigin origin)
{
	ToastOrigin current;

	return !find_origin(pointer, SnapshotSelf, &current) || !toast_origin_equal(current, origin);
}

void
toast_read(const ToastPointer *pointer, uint32 offset, uint32 size, uint8 *target)
{
	Assert(!toast_is_compressed(pointer) && size <= toast_size(pointer) - offset);

	MemoryContext caller = enter_scratch();
	Relation table = table_open(pointer->va_toastrelid, AccessShareLock);

	for (uint32 done = 0; done < size; done += SLICE_SIZE)
	{
		/* The access method fills a varlena's data and never touches its header. */
		struct varlena *slice = (struct varlena *) (target + done - VARHDRSZ);

		CHECK_FOR_INTERRUPTS();
		table_relation_fetch_toast_slice(table, pointer->va_valueid, toast_size(pointer),
										 offset + done, Min(size - done, SLICE_SIZE), slice);
	}
	table_close(table, AccessShareLock);
	leave_scratch(caller);
}

struct varlena *
toast_decompress(const ToastPointer *pointer)
{
	/* Not the scratch context, where an error would leave the whole value behind. */
	MemoryContext caller = MemoryContextSwitchTo(CurTransactionContext);
	struct varlena *stored = palloc(TOAST_POINTER_SIZE);

	SET_VARTAG_EXTERNAL(stored, VARTAG_ONDISK);
	memcpy(VARDATA_EXTERNAL(stored), pointer, sizeof *pointer);

	struct varlena *plain = detoast_attr(stored);

	if (VARSIZE(plain) - VARHDRSZ != toast_size(pointer))
		ereport(ERROR, (errcode(ERRCODE_DATA_CORRUPTED),
						errmsg("toast value %u has the wrong size", pointer->va_valueid)));
	pfree(stored);
	MemoryContextSwitchTo(caller);
	return plain;
}
