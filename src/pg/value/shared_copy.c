#include "postgres.h"

#include <limits.h>

#include "access/xact.h"
#include "miscadmin.h"
#include "storage/ipc.h"
#include "utils/guc.h"
#include "utils/memutils.h"
#include "utils/syscache.h"

#include "pg/value/shared_copy.h"
#include "pg/value/shared_file.h"

#define DEFAULT_LIMIT_KB (1024 * 1024)
#define LOAD_STEP (256 * 1024)

/* How often a backend asks again for one value that was refused, and for any. */
#define VALUE_RETRY_INTERVAL USECS_PER_SEC
#define BACKEND_RETRY_INTERVAL (USECS_PER_SEC / 100)

/* This backend's view of a slot.  It outlasts a hold, as mapping costs more than a query. */
typedef struct Mapping
{
	const uint8 *bytes;
	uint64 generation;
	uint32 size;
} Mapping;

static Mapping mappings[SHARED_SLOT_COUNT];

static bool is_enabled = true;
static int limit_kb = DEFAULT_LIMIT_KB;

static uint64
size_limit(void)
{
	return (uint64) limit_kb * 1024;
}

static const uint8 *
map_slot(const SlotTicket *ticket, uint32 size)
{
	Mapping *mapping = &mappings[ticket->slot];

	if (mapping->bytes && mapping->generation == ticket->generation)
		return mapping->bytes;
	if (mapping->bytes)
		shared_file_unmap(mapping->bytes, mapping->size);
	*mapping = (Mapping){shared_file_map(ticket->offset, size), ticket->generation, size};
	return mapping->bytes;
}

static bool
fill_slot(const SlotTicket *ticket, const ToastPointer *pointer)
{
	uint32 size = toast_size(pointer);
	const uint8 *mapped = map_slot(ticket, size);

	if (mapped == NULL)
		return false;

	bool is_whole = toast_is_compressed(pointer);
	struct varlena *buffer = is_whole
								 ? toast_decompress(pointer)
								 : MemoryContextAlloc(CurTransactionContext, VARHDRSZ + LOAD_STEP);
	bool has_room = true;

	for (uint32 done = ticket->written; has_room && done < size; done += LOAD_STEP)
	{
		uint32 step = Min(size - done, LOAD_STEP);
		uint8 *bytes = (uint8 *) VARDATA(buffer) + (is_whole ? done : 0);

		CHECK_FOR_INTERRUPTS();
		if (!is_whole)
			toast_read(pointer, done, step, bytes);
		has_room = shared_file_write(ticket->offset + done, bytes, step);
		if (has_room)
			slot_advance(ticket, done + step);
	}
	pfree(buffer);
	if (has_room)
		shared_file_use_huge_pages(mapped, size);
	return has_room;
}

static void
abandon(int code, Datum ticket)
{
	slot_abandon((const SlotTicket *) DatumGetPointer(ticket));
}

/* Another table is not opened, as its lock might have to be waited for. */
static bool
is_gone(const StoredId *value, Oid toast_table)
{
	if (value->database != MyDatabaseId)
		return !SearchSysCacheExists1(DATABASEOID, ObjectIdGetDatum(value->database));
	if (value->pointer.va_toastrelid == toast_table)
		return toast_is_deleted(&value->pointer, value->origin);
	return !SearchSysCacheExists1(RELOID, ObjectIdGetDatum(value->pointer.va_toastrelid));
}

/* Evicts values that are gone.  The checks cost a small share of a load, and outpace loads. */
static void
sweep_before_loading(const ToastPointer *pointer)
{
	int count = (int) (4 + toast_size(pointer) / LOAD_STEP);
	SlotStatus *statuses = palloc(count * sizeof *statuses);

	count = slots_sample(statuses, count);
	for (int i = 0; i < count; i++)
		if (statuses[i].holders == 0 && is_gone(&statuses[i].value, pointer->va_toastrelid))
			slots_evict(&statuses[i].value);
	pfree(statuses);
}

/* True if the value is then in a slot that is held, whoever has loaded it. */
static bool
load(const StoredId *value, bool is_reload, SlotTicket *ticket)
{
	/* What is gone for one snapshot is not for another, and two must not take turns at evicting. */
	if (!is_reload)
		sweep_before_loading(&value->pointer);

	uint64 allowance = shared_file_allowance();
	SlotClaim claim = slots_claim(value, Min(size_limit(), allowance), ticket);
	volatile bool is_filled = false;

	if (claim != CLAIM_UNFILLED)
		return claim == CLAIM_FILLED;

	PG_ENSURE_ERROR_CLEANUP(abandon, PointerGetDatum(ticket));
	{
		is_filled = fill_slot(ticket, &value->pointer);
	}
	PG_END_ENSURE_ERROR_CLEANUP(abandon, PointerGetDatum(ticket));
	if (is_filled)
		slot_publish(ticket);
	else
	{
		slot_abandon(ticket);
		slots_evict(value);
	}
	return is_filled;
}

const uint8 *
shared_copy_acquire(SharedCopy *shared, const ToastPointer *pointer, ToastOrigin origin,
					bool may_load)
{
	StoredId value = {*pointer, origin, MyDatabaseId};
	SlotTicket ticket;

	Assert(!shared->is_held);
	if (origin.is_temporary)
		return NULL;
	if (may_load)
		shared->refused_at = GetCurrentStatementStartTimestamp();
	if (!is_enabled || limit_kb == 0 || !slots_open())
		return NULL;
	shared_copy_heed_limit();
	if (!slots_find(&value, &ticket) && !(may_load && load(&value, shared->was_held, &ticket)))
		return NULL;

	const uint8 *bytes = map_slot(&ticket, toast_size(pointer));

	if (bytes)
		*shared = (SharedCopy){.ticket = ticket, .is_held = true, .was_held = true};
	else
		slot_release(&ticket);
	return bytes;
}

void
shared_copy_release(SharedCopy *shared)
{
	if (shared->is_held)
		slot_release(&shared->ticket);
	shared->is_held = false;
}

const uint8 *
shared_copy_resume(SharedCopy *shared)
{
	Assert(!shared->is_held);
	shared->is_held = shared->ticket.generation != 0 && is_enabled && slot_hold(&shared->ticket);
	if (!shared->is_held)
	{
		shared->ticket.generation = 0;
		return NULL;
	}
	Assert(mappings[shared->ticket.slot].generation == shared->ticket.generation);
	return mappings[shared->ticket.slot].bytes;
}

bool
shared_copy_is_due(const SharedCopy *shared)
{
	static TimestampTz last_retry;

	if (shared->refused_at == 0)
		return false;

	TimestampTz now = GetCurrentStatementStartTimestamp();

	if (now - shared->refused_at < VALUE_RETRY_INTERVAL ||
		now - last_retry < BACKEND_RETRY_INTERVAL)
		return false;
	last_retry = now;
	return true;
}

void
shared_copy_heed_limit(void)
{
	slots_trim(size_limit());
}

int
shared_copy_list(SlotStatus statuses[SHARED_SLOT_COUNT])
{
	if (!slots_open())
		return 0;
	shared_copy_heed_limit();
	return slots_sample(statuses, SHARED_SLOT_COUNT);
}

void
shared_copy_init(void)
{
	DefineCustomIntVariable("geomq.shared_cache_size",
							"Sets the shared memory that the server keeps stored geomq indexes in.",
							"An index that does not fit is kept by each backend that uses it.",
							&limit_kb, DEFAULT_LIMIT_KB, 0, MAX_KILOBYTES, PGC_SIGHUP, GUC_UNIT_KB,
							NULL, NULL, NULL);
	DefineCustomBoolVariable("geomq.enable_shared_cache",
							 "Enables the use of the server's copies of stored geomq indexes.",
							 NULL, &is_enabled, true, PGC_USERSET, 0, NULL, NULL, NULL);
}
