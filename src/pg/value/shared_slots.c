#include "postgres.h"

#include "miscadmin.h"
#include "port/atomics.h"
#include "storage/condition_variable.h"
#include "storage/lwlock.h"
#include "utils/timestamp.h"
#include "utils/wait_event.h"

#include "pg/value/shared_file.h"
#include "pg/value/shared_slots.h"

/* A slot's state is its generation, followed by this many bits that count its holders. */
#define HOLDER_BITS 24
#define ONE_GENERATION ((uint64) 1 << HOLDER_BITS)

/* The deadlock detector cannot see a wait for a load, so it ends if the load stalls this long. */
#define LOAD_PATIENCE_MS 5000

typedef struct Slot
{
	pg_atomic_uint64 state;
	pg_atomic_uint64 last_used; /* a TimestampTz */
	uint64 offset;
	StoredId value;
	uint32 written; /* changed only by the one holder of a slot that is not filled */
	bool is_filled;
} Slot;

/* The header of the shared file.  The lock guards all but the atomics. */
typedef struct SlotTable
{
	LWLock lock;
	ConditionVariable load_ended;
	pg_atomic_uint64 footprint; /* of all taken slots; changed under the lock */
	pg_atomic_uint32 sample_hand;

	/* Every slot's number: first the taken ones, by their offsets, and then the free. */
	int taken;
	uint16 order[SHARED_SLOT_COUNT];

	Slot slots[SHARED_SLOT_COUNT];
} SlotTable;

static SlotTable *table;

static void
initialize_table(void *header)
{
	SlotTable *fresh = header;

	LWLockInitialize(&fresh->lock, LWLockNewTrancheId());
	ConditionVariableInit(&fresh->load_ended);
	pg_atomic_init_u64(&fresh->footprint, 0);
	pg_atomic_init_u32(&fresh->sample_hand, 0);
	fresh->taken = 0;
	for (int number = 0; number < SHARED_SLOT_COUNT; number++)
	{
		fresh->order[number] = number;
		pg_atomic_init_u64(&fresh->slots[number].state, ONE_GENERATION);
		pg_atomic_init_u64(&fresh->slots[number].last_used, 0);
	}
}

bool
slots_open(void)
{
	if (table)
		return true;
	table = shared_file_open(sizeof *table, initialize_table);
	if (table)
		LWLockRegisterTranche(table->lock.tranche, "geomq_shared_cache");
	return table != NULL;
}

static Slot *
slot_at(int position)
{
	return &table->slots[table->order[position]];
}

static uint64
footprint_of(const StoredId *value)
{
	return shared_file_footprint(toast_size(&value->pointer));
}

static TimestampTz
last_use(Slot *slot)
{
	return (TimestampTz) pg_atomic_read_u64(&slot->last_used);
}

static int
holders(Slot *slot)
{
	return (int) (pg_atomic_read_u64(&slot->state) % ONE_GENERATION);
}

static int
position_of(const StoredId *value)
{
	Assert(LWLockHeldByMe(&table->lock));
	for (int position = 0; position < table->taken; position++)
		if (stored_id_equal(&slot_at(position)->value, value))
			return position;
	return -1;
}

static void
touch(Slot *slot)
{
	pg_atomic_write_u64(&slot->last_used, GetCurrentTimestamp());
}

/* A slot is only evicted under the lock, so this needs no check. */
static SlotTicket
hold_under_lock(Slot *slot)
{
	Assert(LWLockHeldByMe(&table->lock));

	uint64 state = pg_atomic_fetch_add_u64(&slot->state, 1);

	touch(slot);
	return (SlotTicket){.generation = state / ONE_GENERATION,
						.offset = slot->offset,
						.slot = slot - table->slots,
						.written = slot->written};
}

bool
slot_hold(const SlotTicket *ticket)
{
	Slot *slot = &table->slots[ticket->slot];
	uint64 state = pg_atomic_read_u64(&slot->state);

	while (state / ONE_GENERATION == ticket->generation)
		if (pg_atomic_compare_exchange_u64(&slot->state, &state, state + 1))
			return true;
	return false;
}

void
slot_release(const SlotTicket *ticket)
{
	Slot *slot = &table->slots[ticket->slot];

	Assert(pg_atomic_read_u64(&slot->state) / ONE_GENERATION == ticket->generation);
	Assert(holders(slot) > 0);
	touch(slot);
	pg_atomic_fetch_sub_u64(&slot->state, 1);
}

/* Does nothing if the slot is held.  Ending its generation first keeps new holders out. */
static void
evict(int position)
{
	Slot *slot = slot_at(position);
	uint16 number = table->order[position];
	uint64 unheld = pg_atomic_read_u64(&slot->state) & ~(ONE_GENERATION - 1);

	Assert(LWLockHeldByMeInMode(&table->lock, LW_EXCLUSIVE));
	if (!pg_atomic_compare_exchange_u64(&slot->state, &unheld, unheld + ONE_GENERATION))
		return;
	shared_file_erase(slot->offset, footprint_of(&slot->value));
	pg_atomic_fetch_sub_u64(&table->footprint, (int64) footprint_of(&slot->value));
	table->taken--;
	memmove(&table->order[position], &table->order[position + 1],
			(table->taken - position) * sizeof number);
	table->order[table->taken] = number;
}

/* The values that could be evicted. */
typedef struct Victims
{
	uint64 size;
	int oldest; /* a position, or -1 */
} Victims;

static Victims
survey_victims(TimestampTz used_before)
{
	Victims victims = {.oldest = -1};

	for (int position = 0; position < table->taken; position++)
	{
		Slot *slot = slot_at(position);

		if (holders(slot) > 0 || last_use(slot) >= used_before)
			continue;
		victims.size += footprint_of(&slot->value);
		if (victims.oldest < 0 || last_use(slot) < last_use(slot_at(victims.oldest)))
			victims.oldest = position;
	}
	return victims;
}

/* Takes the first gap that fits.  Gaps cost no memory, and the file has no end. */
static SlotTicket
take_slot(const StoredId *value)
{
	uint64 size = footprint_of(value);
	uint64 offset = shared_file_align(shared_file_footprint(sizeof *table), size);
	uint16 number = table->order[table->taken];
	int position = 0;

	for (; position < table->taken && offset + size > slot_at(position)->offset; position++)
		offset = shared_file_align(
			slot_at(position)->offset + footprint_of(&slot_at(position)->value), size);
	memmove(&table->order[position + 1], &table->order[position],
			(table->taken - position) * sizeof number);
	table->order[position] = number;
	table->taken++;
	pg_atomic_fetch_add_u64(&table->footprint, (int64) size);

	Slot *slot = slot_at(position);

	slot->value = *value;
	slot->offset = offset;
	slot->is_filled = false;
	slot->written = 0;
	return hold_under_lock(slot);
}

bool
slots_find(const StoredId *value, SlotTicket *ticket)
{
	LWLockAcquire(&table->lock, LW_SHARED);

	int position = position_of(value);
	bool found = position >= 0 && slot_at(position)->is_filled;

	if (found)
		*ticket = hold_under_lock(slot_at(position));
	LWLockRelease(&table->lock);
	return found;
}

/* What came of one look at the table. */
typedef struct ClaimStep
{
	SlotClaim claim;
	bool try_again;
	long wait_ms;
} ClaimStep;

static ClaimStep
claim_taken(Slot *slot, SlotTicket *ticket)
{
	if (slot->is_filled || holders(slot) == 0)
	{
		*ticket = hold_under_lock(slot);
		return (ClaimStep){.claim = slot->is_filled ? CLAIM_FILLED : CLAIM_UNFILLED};
	}

	long left = TimestampDifferenceMilliseconds(
		GetCurrentTimestamp(), TimestampTzPlusMilliseconds(last_use(slot), LOAD_PATIENCE_MS));

	return (ClaimStep){.try_again = left > 0, .wait_ms = left};
}

/*
 * Values in use stay, or those that take turns would be loaded without end.
 * A step evicts one value at most, so that the lock is never held for long.
 */
static ClaimStep
claim_new(const StoredId *value, uint64 limit, SlotTicket *ticket)
{
	uint64 needed = pg_atomic_read_u64(&table->footprint) + footprint_of(value);

	if (needed <= limit && table->taken < SHARED_SLOT_COUNT)
	{
		*ticket = take_slot(value);
		return (ClaimStep){.claim = CLAIM_UNFILLED};
	}

	Victims victims = survey_victims(GetCurrentTimestamp() - IDLE_INTERVAL);

	if (victims.oldest < 0 || needed - victims.size > limit)
		return (ClaimStep){.claim = CLAIM_NONE};
	evict(victims.oldest);
	return (ClaimStep){.try_again = true};
}

SlotClaim
slots_claim(const StoredId *value, uint64 limit, SlotTicket *ticket)
{
	for (;;)
	{
		CHECK_FOR_INTERRUPTS();
		LWLockAcquire(&table->lock, LW_EXCLUSIVE);

		int position = position_of(value);
		ClaimStep step = position >= 0 ? claim_taken(slot_at(position), ticket)
									   : claim_new(value, limit, ticket);

		LWLockRelease(&table->lock);
		if (!step.try_again)
		{
			ConditionVariableCancelSleep();
			return step.claim;
		}

		/* The first call only joins the queue, so no wake-up is missed. */
		if (step.wait_ms > 0)
			ConditionVariableTimedSleep(&table->load_ended, step.wait_ms, PG_WAIT_EXTENSION);
	}
}

void
slot_advance(const SlotTicket *ticket, uint32 written)
{
	Slot *slot = &table->slots[ticket->slot];

	Assert(!slot->is_filled && holders(slot) == 1);
	slot->written = written;
	touch(slot);
}

void
slot_publish(const SlotTicket *ticket)
{
	LWLockAcquire(&table->lock, LW_EXCLUSIVE);
	table->slots[ticket->slot].is_filled = true;
	LWLockRelease(&table->lock);
	ConditionVariableBroadcast(&table->load_ended);
}

void
slot_abandon(const SlotTicket *ticket)
{
	slot_release(ticket);
	ConditionVariableBroadcast(&table->load_ended);
}

void
slots_trim(uint64 limit)
{
	for (int oldest = 0; oldest >= 0 && table && pg_atomic_read_u64(&table->footprint) > limit;)
	{
		CHECK_FOR_INTERRUPTS();
		LWLockAcquire(&table->lock, LW_EXCLUSIVE);
		oldest = survey_victims(DT_NOEND).oldest;

		/* Another backend may have done the work meanwhile. */
		if (oldest >= 0 && pg_atomic_read_u64(&table->footprint) > limit)
			evict(oldest);
		LWLockRelease(&table->lock);
	}
}

void
slots_evict(const StoredId *value)
{
	LWLockAcquire(&table->lock, LW_EXCLUSIVE);

	int position = position_of(value);

	if (position >= 0)
		evict(position);
	LWLockRelease(&table->lock);
}

int
slots_sample(SlotStatus *statuses, int count)
{
	LWLockAcquire(&table->lock, LW_SHARED);
	count = Min(count, table->taken);

	uint64 hand = pg_atomic_fetch_add_u32(&table->sample_hand, count);

	for (int i = 0; i < count; i++)
	{
		Slot *slot = slot_at((int) ((hand + i) % table->taken));

		statuses[i] = (SlotStatus){slot->value, slot->is_filled, holders(slot), last_use(slot)};
	}
	LWLockRelease(&table->lock);
	return count;
}
